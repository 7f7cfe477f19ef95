#!/usr/bin/python3
"""Check that includes point down the layers. Takes C files, relative to the repository.

A layer may include those that CMakeLists.txt links it with, directly or not.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def read_layers() -> dict[str, set[str]]:
    text = (ROOT / "CMakeLists.txt").read_text(encoding="utf-8")
    layers: dict[str, set[str]] = {}
    for name, rest in re.findall(r"alfven_layer\((\w+)([^)]*)\)", text):
        linked = re.findall(r"alfven_(\w+)", rest)
        layers[name] = set(linked).union(*(layers[below] for below in linked))
    return {**layers, "cli": set(layers)}


MAY_INCLUDE = read_layers()


def layer_of(path: Path) -> str | None:
    """The layer of a file or of an included name, if it starts with one."""
    parts = path.parts[1:] if path.parts[0] == "host" else path.parts
    return parts[0] if len(parts) > 1 and parts[0] in MAY_INCLUDE else None


def violations(path: Path) -> Iterator[str]:
    layer = layer_of(path)
    if layer is None:
        if path.parts[0] == "host":
            yield f"{path}: not in a layer; add its folder to CMakeLists.txt"
        return
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if not (match := INCLUDE.match(line)):
            continue
        included = Path(match[1])
        target = layer_of(included)
        if ".." in included.parts:
            yield f"{path}:{number}: name {included} from its layer, without '..'"
        elif target not in {None, layer, *MAY_INCLUDE[layer]}:
            yield f"{path}:{number}: {layer} may not include {target}"


def main() -> int:
    found = [line for name in sys.argv[1:] for line in violations(Path(name))]
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
