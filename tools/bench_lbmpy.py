"""Time lbmpy and alfven on the same CPU, in single precision. Start it with tools/bench-lbmpy.

lbmpy has no magnetic field, so the measure is population updates per second. It gets every
advantage: its incompressible BGK equilibrium, the fastest pair of steps at the fastest of twelve
code-generation settings, and no periodic wrap, which alfven's time includes. The two get equal
time: alfven half of it before lbmpy's turn, and half after.
"""

import argparse
import itertools
import json
import math
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import lbmpy
import numpy as np
import pystencils
from lbmpy.advanced_streaming import Timestep
from numpy.typing import NDArray
from pystencils.jit.cpu import CompilerInfo, CpuJit


@dataclass(frozen=True)
class Setting:
    streaming: str
    intrinsics: bool  # otherwise the C++ compiler vectorizes
    subexpressions: bool

    def __str__(self) -> str:
        vectors = "intrinsics" if self.intrinsics else "compiler's vectors"
        return f"{self.streaming}, {vectors}{', CSE' if self.subexpressions else ''}"


SETTINGS = [
    Setting(*choice)
    for choice in itertools.product(("aa", "esotwist", "esopull"), (True, False), (True, False))
]


def allocate(shape: list[int], count: int) -> NDArray[np.float32]:
    """Populations with a ghost layer: rows aligned to cache lines, strides off powers of two."""
    line = 16
    row = (shape[0] + 2 + line - 1) // line * line
    strides = [1, *itertools.accumulate([row, *(n + 2 for n in shape[1:])], lambda a, b: a * b)]
    strides[-1] = (strides[-1] // 1024 + 1) * 1024 + 3 * line
    memory = np.empty(strides[-1] * count + 2 * line, np.float32)
    np.random.default_rng(1).random(dtype=np.float32, out=memory)
    memory *= 1e-3
    start = (-memory.ctypes.data // 4 - 1) % line
    return np.lib.stride_tricks.as_strided(
        memory[start:], [*(n + 2 for n in shape), count], [4 * s for s in strides]
    )


def compile_steps(stencil: Any, populations: Any, setting: Setting) -> list[Callable[..., None]]:
    """The kernels of the even and the odd step."""
    # Debian keeps its own NumPy's headers among Python's, where they would be found first.
    compiler = CompilerInfo.get_default(extra_cxxflags=[f"-I{np.get_include()}"])
    config = pystencils.CreateKernelConfig(
        target=pystencils.Target.CurrentCPU, default_dtype="float32", jit=CpuJit(compiler)
    )
    config.cpu.openmp.enable = True
    config.cpu.vectorize.enable = setting.intrinsics
    config.cpu.vectorize.assume_inner_stride_one = True
    field = pystencils.Field.create_from_numpy_array("f", populations, index_dimensions=1)
    return [
        lbmpy.create_lb_function(
            lbm_config=lbmpy.LBMConfig(
                stencil=stencil,
                method=lbmpy.Method.SRT,
                relaxation_rate=1.8,
                streaming_pattern=setting.streaming,
                timestep=timestep,
            ),
            lbm_optimisation=lbmpy.LBMOptimisation(
                symbolic_field=field, cse_global=setting.subexpressions
            ),
            config=config,
        )
        for timestep in (Timestep.EVEN, Timestep.ODD)
    ]


def time_steps(steps: list[Callable[..., None]], populations: Any, seconds: float) -> float:
    """The time per step in the fastest pair of steps, after one pair to warm up."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < seconds:
        start = time.perf_counter()
        for step in steps:
            step(f=populations)
        times.append(time.perf_counter() - start)
    return min(times[1:]) / len(steps)


def bench_lbmpy(lattice: str, shape: list[int], seconds: float) -> tuple[float, Setting]:
    """MLUPS at the best setting."""
    stencil = lbmpy.LBStencil(lattice.upper())
    populations = allocate(shape, stencil.Q)
    results = {}
    for setting in SETTINGS:
        steps = compile_steps(stencil, populations, setting)
        results[setting] = math.prod(shape) / time_steps(steps, populations, seconds) / 1e6
        print(f"lbmpy {lattice}, {setting}: {results[setting]:.0f} MLUPS", file=sys.stderr)
    if not np.isfinite(populations).all():
        sys.exit("lbmpy's populations are no longer finite, so its times mean nothing")
    best = max(results, key=results.__getitem__)
    return results[best], best


def bench_alfven(lattice: str, options: argparse.Namespace) -> dict[str, Any]:
    command = ["build/alfven", "bench", "--json", "--model", "vector", "--lattice", lattice]
    command += ["--collision", "bgk", "--precision", "single"]
    command += ["--seconds", str(options.seconds * len(SETTINGS) / 2)]
    for name in ("device", "grid"):
        if value := getattr(options, name):
            command += [f"--{name}", value]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(done.returncode)
    device = json.loads(done.stdout)["devices"][0]
    if "CPU" not in device["kind"].upper():
        sys.exit(f"{device['device']} is not a CPU. Choose one with --device.")
    return device["results"][0]


def print_row(name: str, shape: list[int], mlups: float, populations: int) -> None:
    grid = "×".join(map(str, shape))
    print(f"| {name} | {grid} | {mlups:.0f} | {populations} | {mlups * populations / 1e3:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench-lbmpy", description=__doc__)
    add = parser.add_argument
    add("--lattices", nargs="+", choices=["d2q9", "d3q19"], default=["d2q9", "d3q19"])
    add("--grid", help="nodes along each axis (those of alfven bench)")
    add("--device", help="alfven's OpenCL device, which must be the CPU")
    add("--seconds", type=float, default=1, help="for each of lbmpy's settings (%(default)s)")
    options = parser.parse_args()

    print("| Code | Grid | MLUPS | Populations | 10⁹ population updates/s |\n" + "| --- " * 5 + "|")
    for lattice in options.lattices:
        before = bench_alfven(lattice, options)
        mlups, setting = bench_lbmpy(lattice, before["grid"], options.seconds)
        ours = max(before, bench_alfven(lattice, options), key=lambda result: result["mlups"])
        print_row(f"alfven, {ours['scheme']}", ours["grid"], ours["mlups"], ours["populations"])
        name = f"lbmpy {version('lbmpy')}, {lattice} ({setting})"
        print_row(name, ours["grid"], mlups, lbmpy.LBStencil(lattice.upper()).Q)


if __name__ == "__main__":
    main()
