#!/usr/bin/python3
"""Check that includes point down the layers, and that modules form no cycle.

Takes C files, relative to the repository. A layer may include those that CMakeLists.txt links it
with, directly or not.

A module is x.c with x.h. It depends on the modules whose header it includes and whose functions it
calls. A header that declares the functions of several files is theirs to share, and no module's: it
can be in a cycle only with other headers.
"""

import re
import sys
from collections import deque
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
DEFINITION = re.compile(r"^(?=\w)([^(){};=\n]*?)\b(\w+)\([^{};]*\) \{", re.MULTILINE)
PROTOTYPE = re.compile(r"^(?=\w)[^(){};=\n]*?\b(\w+)\([^{};]*\);", re.MULTILINE)
CALL = re.compile(r"(?<![\w.])(?<!->)(\w+)\(")

# For each file or module, those that it depends on, with a reason.
Graph = dict[Path, dict[Path, str]]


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
        if path.parts[0] == "host" and path.parts[1] != "include":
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


def read_sources() -> dict[Path, str]:
    paths = sorted(path for top in ("host", "models") for path in Path(top).rglob("*.[ch]"))
    return {path: path.read_text(encoding="utf-8") for path in paths}


def include_graph(sources: dict[Path, str]) -> Graph:
    return {
        path: {
            header: f"includes {name}"
            for name in INCLUDE.findall(text)
            for header in (path.parent / name, Path("host", name), Path(name))
            if header in sources
        }
        for path, text in sources.items()
    }


def module_of(path: Path) -> Path:
    return path.with_suffix(".c")


def module_code(sources: dict[Path, str]) -> dict[Path, str]:
    """The files that belong to a module, without comments, literals and prototypes."""
    code = {path: COMMENT_OR_LITERAL.sub(" ", text) for path, text in sources.items()}
    defined = {path: {name for _, name in DEFINITION.findall(text)} for path, text in code.items()}
    return {
        path: PROTOTYPE.sub("", text)
        for path, text in code.items()
        if module_of(path) in code
        and (path.suffix == ".c" or defined[module_of(path)].issuperset(PROTOTYPE.findall(text)))
    }


def module_graph(code: dict[Path, str], includes: Graph) -> Graph:
    owners = {
        name: module_of(path)
        for path, text in code.items()
        for prefix, name in DEFINITION.findall(text)
        if path.suffix == ".h" or "static" not in prefix.split()
    }
    graph: Graph = {module_of(path): {} for path in code}
    for path, text in code.items():
        own = {name for _, name in DEFINITION.findall(text)}
        uses = {module_of(header): why for header, why in includes[path].items() if header in code}
        for name in CALL.findall(text):
            if name in owners and name not in own:
                uses[owners[name]] = f"calls {name}"
        uses.pop(module_of(path), None)
        graph[module_of(path)].update(uses)
    return graph


def shortest_cycle(graph: Graph, start: Path) -> str | None:
    queue = deque([(start, "")])
    seen = {start}
    while queue:
        node, way = queue.popleft()
        for target, why in graph.get(node, {}).items():
            longer = f"{way}{node} {why}"
            if target == start:
                return longer
            if target not in seen:
                seen.add(target)
                queue.append((target, f"{longer}; "))
    return None


def cycles(paths: list[Path]) -> Iterator[str]:
    """A line for each module among `paths` that depends on itself."""
    sources = read_sources()
    includes = include_graph(sources)
    modules = module_graph(module_code(sources), includes)
    found = (
        shortest_cycle(modules, module_of(path)) or shortest_cycle(includes, path) for path in paths
    )
    return (f"cycle: {cycle}" for cycle in dict.fromkeys(found) if cycle)


def main() -> int:
    paths = [Path(name) for name in sys.argv[1:]]
    found = [*(line for path in paths for line in violations(path)), *cycles(paths)]
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
