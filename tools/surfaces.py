#!/usr/bin/env python3
"""Writes the bundled STL files into cases/. Each is a prism from z = -0.5 to 0.5."""

import math
import struct
from pathlib import Path

Point = tuple[float, float]


def circle(sides: int) -> list[Point]:
    """Of diameter 1, about the origin."""
    angles = [2 * math.pi * i / sides for i in range(sides)]
    return [(math.cos(angle) / 2, math.sin(angle) / 2) for angle in angles]


def aerofoil(points: int, thickness: float) -> list[Point]:
    """A symmetric four-digit NACA section with a closed tail, from x = 0 to 1."""
    outline = []
    for i in range(points):
        angle = 2 * math.pi * i / points
        x = (1 + math.cos(angle)) / 2
        shape = 0.2969 * math.sqrt(x) - x * (0.126 + x * (0.3516 - x * (0.2843 - 0.1036 * x)))
        outline.append((x, math.copysign(5 * thickness * shape, math.sin(angle))))
    return outline


def prism(outline: list[Point]) -> bytes:
    """A binary STL file of a convex outline that runs anticlockwise. Its normals are left at 0."""
    low, high = ([(*point, z) for point in outline] for z in (-0.5, 0.5))
    triangles = []
    for i in range(len(outline)):
        triangles += [(low[i - 1], low[i], high[i]), (low[i - 1], high[i], high[i - 1])]
        if i >= 2:
            triangles += [(low[0], low[i], low[i - 1]), (high[0], high[i - 1], high[i])]
    records = (struct.pack("<12x9f2x", *a, *b, *c) for a, b, c in triangles)
    return struct.pack("<80sI", b"alfven", len(triangles)) + b"".join(records)


if __name__ == "__main__":
    folder = Path(__file__).parent.parent / "cases"
    (folder / "cylinder.stl").write_bytes(prism(circle(96)))
    (folder / "wing.stl").write_bytes(prism(aerofoil(64, 0.18)))
