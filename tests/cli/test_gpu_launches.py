"""What a GPU's driver is handed at a time."""

from runs import GENTLE, NO_OUTPUT, assert_same_bits

FLOW = {
    "domain": {"size": [1, None], "grid": [20, 26]},
    "fluid": {"viscosity": 0.01},
    "initial": {"velocity": ["0.1*sin(2*pi*x)", "1 + 0.1*cos(2*pi*x) + 0.01*noise(1)"]},
    "model": {"collision": "bgk"},
    "time": {"steps": 2000},
}


def step_launches(gpu):
    """Without the rehearsal."""
    counts = gpu.counts()["kernels"]["step_nodes"]
    return {**counts, "launches": counts["launches"] - 1}


def test_a_small_grid_takes_many_steps_in_a_launch(gpu):
    together = gpu.run(FLOW, set=NO_OUTPUT)
    assert step_launches(gpu)["launches"] < 2000 / 10
    apart = gpu.run(FLOW, out="apart", set=NO_OUTPUT, env={"ALFVEN_DEPTH": "1"})
    assert step_launches(gpu)["launches"] == 2000
    assert gpu.counts()["longest_unflushed"] < 2000 / 2
    assert_same_bits(together / "checkpoint.h5", apart / "checkpoint.h5")


def test_a_large_step_is_split_and_keeps_its_bits(gpu):
    settings = {**NO_OUTPUT, "domain.grid": [20, 60000], "time.steps": 3}
    split = gpu.run(FLOW, set=settings)
    assert step_launches(gpu)["launches"] > 3
    assert gpu.counts()["flushes"] >= 3
    whole = gpu.run(FLOW, out="whole", set=settings, mock={"compute_units": 10000})
    assert step_launches(gpu)["launches"] == 3
    assert_same_bits(split / "checkpoint.h5", whole / "checkpoint.h5")


def test_the_plan_says_when_a_cpu_may_be_faster(gpu):
    path = gpu.write_case(GENTLE)
    long = {"time.steps": 10**6}
    assert "a CPU may be faster" in gpu("check", path, set=long).stdout
    assert "faster" not in gpu("check", path).stdout
    assert "faster" not in gpu("check", path, set={**long, "domain.grid": [256, 256]}).stdout
