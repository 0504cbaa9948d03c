"""Formulas as people write them, read against a list of what is allowed.

The text never reaches Python's own parser. It becomes a short list of numpy operations on floats,
with no loops and no big integers, so its cost is bounded by its length.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.errors import InputError, printable, quoted

MAX_LENGTH = 1000
MAX_DEPTH = 40

CONSTANTS = {"pi": np.pi, "e": np.e}
FUNCTIONS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("exp", "log", "log10", "log2", "sqrt", "abs", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(np, name) for name in ("arcsin", "arccos", "arctan", "floor", "ceil")},
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "ln": np.log,
    "min": np.minimum,
    "max": np.maximum,
    "pow": np.power,
}

_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "²": "^2", "³": "^3", "π": " pi "}
    | {"[": "(", "]": ")"}
)
_LEFT_SIDE = re.compile(r"^\s*(y|f\s*\(\s*x\s*\))?\s*=", re.IGNORECASE)
_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?P<name>[^\W\d_]\w*)|\*\*|\S"
)

Step = (
    float | str | np.ufunc
)  # push a number, push a name's value, or apply to the top of the stack


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[Step, ...]
    parameters: tuple[str, ...]  # the names that are not variables, in order of appearance

    def __call__(self, values: Mapping[str, Any]) -> Floats:
        """Return the formula at these values, which broadcast.

        NaN or infinite where it is undefined.
        """
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, np.ufunc):
                    stack[-step.nin :] = [step(*stack[-step.nin :])]
                else:
                    stack.append(values[step] if isinstance(step, str) else step)
        return np.asarray(stack[0], dtype=np.float64)

    def holding(self, values: Mapping[str, float]) -> "Formula":
        """Return the formula with these parameters as plain numbers."""
        steps = tuple(values.get(s, s) if isinstance(s, str) else s for s in self.steps)
        return Formula(self.text, steps, tuple(p for p in self.parameters if p not in values))

    def of_x(self, x: Floats) -> Floats:
        return self({"x": x})


def parse(text: str, variables: Sequence[str] = ("x",), *, parameters: bool = False) -> Formula:
    """Read a formula. Unknown names are refused, unless they may be free `parameters`.

    >>> float(parse("2x^2 - 1")({"x": 3.0}))
    17.0
    """
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"The formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}. "
            "Shorten it, or give the curve's values as a column."
        )
    steps = _Parser(text, variables).read()
    names = dict.fromkeys(s for s in steps if isinstance(s, str) and s not in variables)
    if names and not parameters:
        raise InputError(
            f"The formula uses the unknown name {quoted(next(iter(names)))}. Write it in terms of "
            f"{' and '.join(variables)}, with a number in place of each parameter."
        )
    return Formula(printable(text), tuple(steps), tuple(names))


class _Token(NamedTuple):
    kind: str | None  # "number", "name", or None for a symbol
    text: str


_END = _Token(None, "")


class _Parser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(self, text: str, variables: Sequence[str]) -> None:
        self.text, self.variables = text, variables
        plain = _LEFT_SIDE.sub("", text.translate(_SPELLINGS))
        found = [_Token(match.lastgroup, match.group()) for match in _TOKEN.finditer(plain)]
        self.tokens = [_END, *reversed(found)]
        self.previous = _END
        self.steps: list[Step] = []
        self.depth = 0

    def read(self) -> list[Step]:
        if self.next is _END:
            raise InputError("The formula is empty. Write one such as 2*x + 1.")
        self.sum()
        if self.next is not _END:
            self.unexpected()
        return self.steps

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self) -> _Token:
        self.previous = self.tokens.pop()
        return self.previous

    def accept(self, *symbols: str) -> str | None:
        return self.take().text if self.next.text in symbols else None

    def sum(self) -> None:
        self.product()
        while symbol := self.accept("+", "-"):
            self.product()
            self.steps.append(np.add if symbol == "+" else np.subtract)

    def product(self) -> None:
        self.signed()
        symbol = None
        while True:
            if self.product_is_implied():
                if symbol == "/":
                    self.fail("it is unclear how much stands below the '/'. Use brackets or '*'")
                symbol = "*"
            elif not (symbol := self.accept("*", "/")):
                return
            self.signed()
            self.steps.append(np.multiply if symbol == "*" else np.divide)

    def product_is_implied(self) -> bool:
        """Return whether a product needs no sign here, as in 2x, 3 exp(x) and (x + 1)(x - 1)."""
        after_value = self.previous.kind == "number" or self.previous.text == ")"
        return after_value and (self.next.kind == "name" or self.next.text == "(")

    def signed(self) -> None:
        if symbol := self.accept("-", "+"):
            self.nested(self.signed)
            if symbol == "-":
                self.steps.append(np.negative)
            return
        self.atom()
        if self.accept("^", "**"):
            self.nested(self.signed)
            if self.previous.kind == "number" and self.product_is_implied():
                self.fail("it is unclear where the exponent ends. Use brackets or '*'")
            self.steps.append(np.power)

    def atom(self) -> None:
        if self.next.kind == "number":
            self.steps.append(float(self.take().text))
        elif self.next.kind == "name":
            self.name(self.take().text)
        elif self.accept("("):
            self.nested(self.sum)
            self.close()
        else:
            self.unexpected()

    def name(self, name: str) -> None:
        if name.lower() in FUNCTIONS and self.accept("("):
            self.call(name.lower())
        elif name.lower() in FUNCTIONS:
            self.fail(f"{name} needs brackets, as in {name}(x)")
        elif self.next.text == "(":
            self.fail(
                f"{quoted(name)} is not a function. To multiply, write '*'. "
                f"The functions are {', '.join(sorted(FUNCTIONS))}"
            )
        elif name.lower() in self.variables:
            self.steps.append(name.lower())
        else:
            self.steps.append(CONSTANTS.get(name, name))

    def call(self, name: str) -> None:
        function, given = FUNCTIONS[name], 1
        self.nested(self.sum)
        while self.accept(","):
            self.nested(self.sum)
            given += 1
        self.close()
        if given != function.nin:
            needed = "one value" if function.nin == 1 else "two values"
            self.fail(f"{name} takes {needed}, and has {given}. Write decimals with a point")
        self.steps.append(function)

    def close(self) -> None:
        if self.next is _END:
            self.fail("a bracket is never closed")
        if not self.accept(")"):
            self.unexpected()

    def nested(self, part: Callable[[], None]) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.fail(f"it is nested more than {MAX_DEPTH} deep. Simplify it")
        part()
        self.depth -= 1

    def unexpected(self) -> NoReturn:
        if self.next is _END:
            self.fail(f"something is missing after {quoted(self.previous.text)}")
        if self.next.text == ",":
            self.fail("it has a stray comma. Write decimals with a point, as in 0.5")
        if self.next.kind:
            self.fail(f"an operator such as '*' is missing before {quoted(self.next.text)}")
        self.fail(
            f"{quoted(self.next.text)} is not expected there. "
            "Use numbers, + - * / ^, brackets and functions such as exp(x)"
        )

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"The formula {quoted(self.text, 60)} cannot be read: {cause}.")
