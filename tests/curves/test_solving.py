"""The compiled solvers against numpy and scipy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from mstest_core.curves.formula import FUNCTIONS, parse
from mstest_core.curves.solvers import Problem, solve_linear, solve_nonlinear
from mstest_core.curves.solving import program
from mstest_core.curves.solving.losses import Loss, scale_of

X = np.linspace(0, 3, 300)  # more than two chunks
HUBER = Loss(1.345, 0.0, 0.0)


def posed(text, spreads=None):
    return Problem(parse(text, parameters=True), {"x": X}, spreads)


def test_each_operation_is_numpys():
    values = [-np.inf, -2.5, -1.0, 0.0, 0.3, 1.0, 2.5, np.inf, np.nan]
    a, b = (own.ravel() for own in np.meshgrid(values, values))
    for number, operation in enumerate(program.OPERATIONS):
        with np.errstate(all="ignore"):
            expected = operation(*(a, b)[: operation.nin]) * 1.0
        found = [program._applied(number, *pair) for pair in zip(a, b, strict=True)]
        assert found == pytest.approx(expected, rel=1e-14, nan_ok=True), operation


def _joined(parts):
    one = st.sampled_from([name for name, own in FUNCTIONS.items() if own.nin == 1])
    return (
        st.builds("({} {} {})".format, parts, st.sampled_from("+-*/^"), parts)
        | st.builds("{}({})".format, one | st.just("-"), parts)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), parts, parts)
    )


FORMULAS = st.recursive(st.sampled_from([*"abx", "0", "1", "2", "0.3"]), _joined, max_leaves=6)


@given(FORMULAS, FORMULAS, st.booleans())
def test_a_traced_formula_gives_numpys_values_and_slopes(one, other, is_weighted):
    problem = posed(f"{one} + c*{other}", 1 + X if is_weighted else None)
    count = len(problem.formula.parameters)
    parameters, out = np.array([[0.7, 0.4, 1.3][:count]]), np.empty((count + 1, len(X)))
    program.run(problem.program, parameters[0], program.workspace(problem.program), out)
    expected = np.vstack((problem.values(parameters), problem.jacobians(parameters)[0]))
    assert out == pytest.approx(expected, rel=1e-9, nan_ok=True)


@given(st.lists(st.integers(-5, 5) | st.floats(-1e6, 1e6), min_size=1, max_size=200), st.data())
def test_the_scale_is_the_medians_whatever_the_guess(values, data):
    residuals = np.array(values, float)
    expected = np.median(np.abs(residuals)) / stats.norm.ppf(0.75)
    guess = data.draw(st.sampled_from([0.0, 1.0, expected, 1.1 * expected, np.inf, np.nan]))
    assert scale_of(HUBER, residuals, guess) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("unit", [1e-150, 1, 1e150])
@pytest.mark.parametrize(
    ("text", "solver"), [("a + b*x", solve_linear), ("a*exp(-x) + b*x", solve_nonlinear)]
)
def test_a_huber_fit_solves_its_equations_in_any_unit(text, solver, unit):
    problem, rng = posed(text), np.random.default_rng(0)
    ys = 2 + X + rng.standard_t(2, (3, len(X)))
    found = solver(problem, unit * ys, np.full((3, 2), unit, float), HUBER, 1e-9)
    assert found.converged.all()
    for residuals in ys - found.fitted / unit:
        limit = 1.345 * np.median(np.abs(residuals)) / stats.norm.ppf(0.75)
        scores = problem.jacobians(np.ones((1, 2)))[0] @ residuals.clip(-limit, limit)
        assert scores == pytest.approx([0, 0], abs=1e-4)


@pytest.mark.parametrize("law", ["squares", "poisson", "binomial"])
def test_a_nonlinear_fit_is_scipys(law):
    problem, sizes = posed("a*exp(-b*x) + 0.1"), np.arange(len(X)) % 7 + 20.0
    truth = np.array([[0.6, 1.2]])
    y = np.random.default_rng(0).binomial(sizes.astype(int), problem.values(truth)[0]) / sizes

    def misfit(parameters):
        f = problem.values(parameters[None])[0]
        if law == "squares":
            return np.sum((y - f) ** 2)
        return sizes @ (special.kl_div(y, f) + (law == "binomial") * special.kl_div(1 - y, 1 - f))

    loss = Loss(np.inf, 0.0, 0.0, sizes[: 0 if law == "squares" else None], 1e-6, law == "binomial")
    found = solve_nonlinear(problem, y[None], truth / 2, loss, 1e-9)
    expected = optimize.minimize(misfit, truth[0], method="Nelder-Mead", tol=1e-10).x
    assert found.parameters[0] == pytest.approx(expected, rel=1e-6)


def test_a_start_where_the_curve_is_undefined_fails_alone():
    ys = np.tile(np.log(X + 2) + np.sin(40 * X) / 100, (2, 1))
    found = solve_nonlinear(posed("log(x + a)"), ys, np.array([[-1.0], [1.0]]), HUBER, 1e-9)
    assert found.converged.tolist() == [False, True]
    assert found.parameters[1] == pytest.approx(2, abs=0.01)
