"""Python's values as the text that the library takes."""

import ctypes
import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import CaseError
from ._library import Options, encode

PathLike = str | os.PathLike[str]
Case = PathLike | Mapping[str, Any]
Overrides = Mapping[str, Any] | None
Device = int | str | None


def plain(value: object) -> object:
    """Takes a value that JSON lacks a step nearer to those that it has."""
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"a case cannot hold {value!r}, of type {type(value).__name__}")


def as_json(value: object, what: str) -> str:
    try:
        return json.dumps(value, default=plain, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise CaseError(f"{what}: {error}") from None


def strings(texts: Iterable[str]) -> ctypes.Array[ctypes.c_char_p]:
    items = [encode(text) for text in texts]
    return (ctypes.c_char_p * (len(items) + 1))(*items)


def path_bytes(path: PathLike) -> bytes:
    return encode(os.fsdecode(path))


def prepare(case: Case, overrides: Overrides, device: Device) -> tuple[bytes, Options]:
    """The source and the options of a call, without a listener."""
    if not isinstance(case, str | os.PathLike | Mapping):
        raise TypeError(f"a case is a name, a path or a dict, not {type(case).__name__}")
    if not isinstance(overrides, Mapping | None):
        raise TypeError('set takes a dict, as in set={"domain.grid": 256}')
    options = Options(
        size=ctypes.sizeof(Options),
        overrides=strings(f"{k}={as_json(v, k)}" for k, v in (overrides or {}).items()),
        device=None if device is None else encode(str(device)),
        settings=strings(f"{k}={v}" for k, v in os.environ.items() if k.startswith("ALFVEN_")),
    )
    if not isinstance(case, Mapping):
        return path_bytes(case), options
    options.text = encode(as_json(case, "case"))
    return b"case", options
