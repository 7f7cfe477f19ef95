"""A case's expressions as NumPy functions, for those that the program writes out only as text.

The program has already accepted the text, so nothing here diagnoses it.
"""

import ast
import functools
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import special

# A number or an array; or, where it depends on t, a function of t that gives one.
Value = Any

PLAIN = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—−", "-"),
        **dict.fromkeys("·×∗∙⋅", "*"),
        **dict.fromkeys("÷∕", "/"),
        **dict.fromkeys("\u200b\ufeff", " "),
        "𝜋": "π",
        "≤": "<=",
        "≥": ">=",
        "≠": "!=",
    }
)
RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<pi>\s*π)?"
    rf"|(?P<power>[{RAISED}]+)|(?P<name>π|[^\Wπ{RAISED}]+)|\*\*|[<>=!]=|&&|\|\||\S"
)
# These bind in Python as their counterparts do in a case.
SYMBOLS = {"^": "**", "!": "~", "&&": "and", "||": "or"}
CONSTANTS = {**dict.fromkeys(("pi", "Pi", "PI", "π"), np.pi), "e": np.e, "mu0": 4e-7 * np.pi}


def folded(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda *values: functools.reduce(function, values)


OPERATORS: dict[type, Callable[..., Value]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Invert: np.logical_not,
    ast.Not: np.logical_not,
    ast.And: folded(np.logical_and),
    ast.Or: folded(np.logical_or),
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}
CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
OTHERS = ("exp", "log", "log2", "log10", "sqrt", "cbrt", "hypot", "abs", "sign", "floor", "ceil")
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: getattr(np, name) for name in (*CIRCULAR, *OTHERS, "mod")},
    **{start + name: getattr(np, "arc" + name) for name in CIRCULAR for start in ("a", "arc")},
    "csc": lambda a: 1 / np.sin(a),
    "sec": lambda a: 1 / np.cos(a),
    "cot": lambda a: 1 / np.tan(a),
    "csch": lambda a: 1 / np.sinh(a),
    "sech": lambda a: 1 / np.cosh(a),
    "coth": lambda a: 1 / np.tanh(a),
    "round": lambda a: np.trunc(a + np.copysign(0.5, a)),
    "atan2": np.arctan2,
    "ln": np.log,
    "pow": np.power,
    "erf": special.erf,
    "erfc": special.erfc,
    "min": folded(np.fmin),
    "max": folded(np.fmax),
    "if": np.where,
}


def at_time(value: Value, time: float) -> Value:
    return value(time) if callable(value) else value


def apply(function: Callable[..., Value], arguments: list[Value]) -> Value:
    """Computes now what does not depend on t."""

    def result(time: float) -> Value:
        with np.errstate(all="ignore"):
            return np.asarray(function(*(at_time(value, time) for value in arguments)), float)

    return result if any(map(callable, arguments)) else result(0)


def parse(text: str, scope: Mapping[str, Value]) -> tuple[ast.expr, dict[str, str]]:
    """The tree, whose names are stand-ins, and the name for which each stands."""
    names: dict[str, str] = {}
    after_value = False

    def translate(token: re.Match[str]) -> str:
        nonlocal after_value
        # A parameter may be named like one of these.
        word = token[0].lower()
        is_operator = (
            word in ("and", "or") if after_value else word == "not" and token[0] not in scope
        )
        after_value = not is_operator and (token.lastgroup is not None or word == ")")
        if is_operator:
            return word
        if token["number"]:
            return repr(float(token["number"]) * (np.pi if token["pi"] else 1))
        if token["power"]:
            return f"** {float(token[0].translate(str.maketrans(RAISED, '-0123456789')))}"
        if token["name"]:
            names[f"n{token.start()}"] = token[0]
            return f"n{token.start()}"
        return SYMBOLS.get(token[0], token[0])

    source = " ".join(map(translate, TOKEN.finditer(text.translate(PLAIN))))
    return ast.parse(source, mode="eval").body, names


def evaluate(formula: str | float, scope: Mapping[str, Value]) -> Value:
    """`scope` holds the variables, and the parameters as the case gives them. Raises KeyError with
    any name that is neither there nor known."""
    if not isinstance(formula, str):
        return formula
    tree, names = parse(formula, scope)

    def value(node: ast.expr) -> Value:
        match node:
            case ast.Constant(number):
                return number
            case ast.Name(name):
                return evaluate({"t": lambda t: t, **CONSTANTS, **scope}[names[name]], scope)
            case ast.Call(ast.Name(name), operands):
                function = FUNCTIONS[names[name].lower()]
            case ast.UnaryOp(sign, operand):
                function, operands = OPERATORS[type(sign)], [operand]
            case ast.BinOp(left, operator, right):
                function, operands = OPERATORS[type(operator)], [left, right]
            case ast.Compare(left, [comparison], [right]):
                function, operands = OPERATORS[type(comparison)], [left, right]
            case ast.BoolOp(junction, operands):
                function = OPERATORS[type(junction)]
            case _:
                raise KeyError(formula)
        return apply(function, [value(operand) for operand in operands])

    return value(tree)
