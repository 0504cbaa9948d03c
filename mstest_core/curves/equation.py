"""A fit written as a formula, with enough digits to give the same curve when typed back in."""

import re
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.formula import Formula, parse
from mstest_core.curves.models import Model
from mstest_core.errors import InputError


class Form(NamedTuple):
    text: str
    parameters: dict[str, float]
    equation: str  # the text with the parameters' values in it


def written(
    model: Model | None,
    formula: Formula,
    estimate: Floats,
    rescaling: tuple[float, float],
    variables: dict[str, Floats],
    values: Floats,
    scale: Floats | float,
) -> Form:
    """Return the equation and its parameters, in the user's own x.

    Where no float is precise enough for that, as with a cubic in clock times, the curve is written
    in x - x0, and x0 is one of the parameters.
    """
    forms = [(formula.text, dict(zip(formula.parameters, estimate.tolist(), strict=True)))]
    if model is not None:
        (centre, unit), names = rescaling, model.parameters

        def about(origin: float) -> dict[str, float]:
            return dict(
                zip(names, map(float, model.restore(estimate, centre - origin, unit)), strict=True)
            )

        forms = [(model.written, about(0.0))]
        if not model.from_zero:
            x0 = float(variables["x"].min())
            forms.append((re.sub(r"\bx\b", "(x - x0)", model.written), about(x0) | {"x0": x0}))

    some = np.linspace(0, len(values) - 1, 200).astype(int)
    at = {name: column[some] for name, column in variables.items()}
    allowed = (0.005 * scale + 1e-12 * np.abs(values))[some]
    for text, parameters in forms:
        for digits in range(4, 18):
            equation = _filled(text, parameters, digits)
            try:
                if np.all(np.abs(parse(equation, tuple(at))(at) - values[some]) <= allowed):
                    return Form(text, parameters, equation)
            except InputError:  # an infinite parameter, or a text that has grown too long
                break
    return Form(*forms[0], _filled(*forms[0], 17))


def _filled(text: str, parameters: dict[str, float], digits: int) -> str:
    def number(match: re.Match[str]) -> str:
        if (value := parameters.get(match["name"])) is None:
            return match.group()
        before, after = text[: match.start()].rstrip()[-1:], text[match.end() :].lstrip()[:2]
        shown = f"{value:.{17 if match['name'] == 'x0' else digits}g}"
        if "e+" in shown and abs(value) < 1e12:
            shown = f"{float(shown):.15g}"
        is_base = after.startswith(("^", "**", "²", "³"))
        shown = f"({shown})" if value < 0 and (is_base or before in ("*", "/", "^")) else shown
        return f"*{shown}" if before.isdigit() or before == ")" else shown

    filled = re.sub(r"[0-9.]+(?:[eE][-+]?[0-9]+)?|(?P<name>[^\W\d_][^\W²³]*)", number, text)
    filled = re.sub(r"\s*\+\s*-", " - ", re.sub(r"(?<=[\w)])\s*-\s*-", " + ", filled))
    return filled.replace("(--", "(")
