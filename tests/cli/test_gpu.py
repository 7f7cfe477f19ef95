"""The program on a mock of a discrete GPU."""

from runs import GENTLE, assert_same_end, summary


def test_a_gpu_takes_the_node_path(gpu, alfven):
    out = gpu.run(GENTLE)
    counts = gpu.counts()
    assert summary(out)["device"] == "Mock GPU"
    assert "step_tiles" not in counts["kernels"]
    assert counts["launches"] == sum(kernel["launches"] for kernel in counts["kernels"].values())
    assert counts["to_host"] > (out / "checkpoint.h5").stat().st_size / 2
    assert_same_end(out, alfven.run(GENTLE, out="cpu", env={"ALFVEN_PATH": "node"}))
