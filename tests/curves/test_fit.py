import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize

from mstest_core import Fitted, InputError, Scenario, multiscale_test, power_study
from mstest_core.curves import fit as fitting
from mstest_core.curves.derivatives import derivatives
from mstest_core.curves.formula import FUNCTIONS, parse
from mstest_core.resampling import flips as flipping
from mstest_core.sample import ties
from mstest_core.scan import intervals, products, reranked
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Points
from mstest_core.scan.kernels import kernel_from
from mstest_core.scan.pool import silent
from tests import naive
from tests.samples import samples

X = np.linspace(0.5, 20, 80)
NOISE = np.random.default_rng(0).standard_t(3, 80)


def fitted(x, y, model, **options):
    return multiscale_test(x, y, null=Fitted(model, **options), n_resamples=39)


@settings(max_examples=25)
@given(samples())
def test_the_reranking_engine_agrees_with_the_definition(sample):
    x, y = sample
    rows = np.array([y, y[::-1], np.roll(y, 1)])
    levels = np.array([np.unique(np.abs(row), return_inverse=True)[1] for row in rows])
    members = reranked.memberships(
        x, intervals.full(intervals.edges_of(x)), kernel_from("triangular")
    )
    expected = [naive.maximum(x, row, naive.KERNELS["triangular"]) for row in rows]
    assert reranked.maxima(members, levels, np.sign(rows)) == pytest.approx(expected)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("name", ["epanechnikov", "rectangular"])
def test_the_reranking_engine_skips_no_set_that_counts(name, signed):
    """The last rows are so quiet that a short set has their largest score."""
    n, rng = 600, np.random.default_rng(0)
    x, rows = np.sort(rng.integers(0, 900, n)) * 1.0, rng.normal(size=(24, n)).round(2)
    for run, row in enumerate(rows[8:], 2):
        row[:] = (-1) ** np.arange(n)
        row[100 : 100 + run] = 1
    levels = np.array([np.unique(np.abs(row), return_inverse=True)[1] for row in rows])
    family, kernel = intervals.sparse(intervals.edges_of(x)), kernel_from(name)
    members, none = reranked.memberships(x, family, kernel), Draws(np.empty((0, n), np.uint64))
    first, last = family.bounds(np.arange(len(family)))
    expected = []
    for own, row in zip(levels, rows, strict=True):
        T = products.scan(Points(x, own, np.sign(row)), family, kernel, none, silent).statistics
        expected.append(np.max((T if signed else abs(T)) - family.penalties[last - first]))
    widest = reranked.maxima(members[:1], levels, np.sign(rows), signed)
    assert np.any(widest < np.array(expected) - 0.1)
    assert np.any(widest > members[1][0])
    found = reranked.maxima(members, levels, np.sign(rows), signed)
    assert found == pytest.approx(expected, abs=1e-6)


def reranked_and_plain(x, rows, name):
    """The re-ranking engine's maxima, and those of the float64 statistics."""
    levels = np.array(
        [np.unique(np.append(abs(row), 0), return_inverse=True)[1][:-1] for row in rows]
    )
    family, kernel = intervals.sparse(intervals.edges_of(x)), kernel_from(name)
    none = Draws(np.empty((0, len(x)), np.uint64))
    scans = [
        products.scan(Points(x, own, np.sign(row)), family, kernel, none, silent)
        for own, row in zip(levels, rows, strict=True)
    ]
    found = reranked.maxima(reranked.memberships(x, family, kernel), levels, np.sign(rows))
    return found, [family.largest_score(scan.statistics) for scan in scans]


def test_reranking_the_largest_sample_stays_within_the_error_bound():
    """Equal terms all round the same way, so a few large ties are the worst case."""
    n, rng = 100_000, np.random.default_rng(0)
    signs = np.where(rng.random(n) < 0.51, 1, -1)
    rows = signs * np.array([np.ones(n), rng.integers(1, 4, n), rng.random(n)])
    found, expected = reranked_and_plain(np.arange(n) * 1.0, rows, "rectangular")
    assert found == pytest.approx(expected, abs=1e-4)


def test_reranking_keeps_tiny_weights_where_the_heavy_points_have_no_residual():
    x = np.concatenate((np.arange(8) * 1e-25, [0.5, 1]))
    rows = np.array([[0, 1, 1, 1, 1, 1, 1, 1, 0, 0.0]])
    family, kernel = intervals.full(intervals.edges_of(x)), kernel_from("epanechnikov")
    found = reranked.maxima(reranked.memberships(x, family, kernel), rows.astype(int), rows)
    assert found == pytest.approx([naive.maximum(x, rows[0], naive.KERNELS["epanechnikov"])])


def test_reranking_keeps_the_weight_of_a_residual_too_small_for_float32():
    """The Gaussian test stands such a residual in for a zero."""
    x, levels = np.arange(6.0), np.zeros((1, 6), int)
    members = reranked.memberships(
        x, intervals.full(intervals.edges_of(x)), kernel_from("rectangular")
    )
    tiny, small, none = (
        reranked.maxima(members, levels, np.array([[2, 2, z, 2, 2, 2.0]]))
        for z in (1e-150, 1e-9, 0)
    )
    assert tiny == pytest.approx(small)
    assert tiny < none - 0.1


def test_each_resample_is_flipped_refitted_and_reranked():
    x, y = X[:16], X[:16] + NOISE[:16]

    def residuals(values):
        return values - np.polyval(np.polyfit(x, values, 1), x)

    r = residuals(y)
    flips = flipping.flips(np.sign(r), 39, np.random.default_rng(0)).draws.multipliers(range(8))
    expected = [
        naive.maximum(x, residuals(y - r + np.abs(r) * signs), naive.KERNELS["epanechnikov"])
        for signs in flips
    ]
    result = fitted(x, y, "linear", loss="squares")
    assert result.null_distribution[:8] == pytest.approx(expected, abs=1e-4)
    assert not result.exact


@pytest.mark.parametrize(
    ("model", "formula", "parameters"),
    [
        ("constant", "7", {"level": 7}),
        ("linear", "3 - x/2", {"intercept": 3, "slope": -0.5}),
        ("poly:2", "1 + 2x - 0.1x^2", {"c0": 1, "c1": 2, "c2": -0.1}),
        ("exponential", "-9*exp(-0.2x)", {"a": -9, "b": -0.2}),
        ("power", "2*x^0.7", {"a": 2, "b": 0.7}),
        ("Michaelis–Menten", "12x/(3 + x)", {"Vmax": 12, "Km": 3}),
        (
            "logistic",
            "2 + 8/(1 + exp(0.8(x - 9)))",
            {"bottom": 2, "top": 10, "rate": -0.8, "midpoint": 9},
        ),
        ("4pl", "1 + 9/(1 + (5/x)^2)", {"bottom": 1, "top": 10, "EC50": 5, "hill": 2}),
        ("decay", "2 + 8*exp(-0.3x)", {"plateau": 2, "amplitude": 8, "rate": 0.3}),
        ("gompertz", "9*exp(-exp(-0.5(x - 6)))", {"top": 9, "rate": 0.5, "inflection": 6}),
        (
            "gaussian",
            "3 - 5*exp(-((x - 14)/1.5)^2/2)",
            {"baseline": 3, "height": -5, "centre": 14, "sd": 1.5},
        ),
        (
            "broken line",
            "4 + 2*min(x - 12, 0) - max(x - 12, 0)",
            {"level": 4, "slope1": 2, "knot": 12, "slope2": -1},
        ),
        (
            "5PL",
            "10 + 90/(1 + 3*(6/x)^4)^0.5",
            {"bottom": 10, "top": 100, "asymmetry": 0.5, "EC50": 6, "hill": 4},
        ),
        ("A*exp(-k*x) + c", "8*exp(-0.3x) + 2", {"A": 8, "k": 0.3, "c": 2}),
        ("h*exp(-((x - m)/3)^2)", "5*exp(-((x - 14)/3)^2)", {"h": 5, "m": 14}),
    ],
)
def test_models_start_themselves_and_resist_an_outlier(model, formula, parameters):
    y = parse(formula).of_x(X) + 0.01 * NOISE + 1000 * (np.arange(80) == 30)
    result = fitted(X, y, model)
    assert result.parameters == pytest.approx(parameters, rel=0.02)
    assert np.isfinite(result.null_distribution).all()
    assert parse(result.settings["null"]).of_x(X) == pytest.approx(parse(formula).of_x(X), abs=0.03)


@pytest.mark.parametrize("loss", ["squares", "huber"])
def test_fits_agree_with_scipy(loss):
    y = 40 * X / (1 + 0.3 * X + 0.01 * X**2) + NOISE
    found = fitted(X, y, "a*x/(1 + b*x + c*x^2)", start={"a": 1, "b": 1, "c": 1}, loss=loss)

    def misfit(p):
        return y - p[0] * X / (1 + p[1] * X + p[2] * X**2)

    ours = list(found.parameters.values())
    scale = 1.345 * np.median(np.abs(misfit(ours))) / 0.67449
    options = {"loss": "huber", "f_scale": scale} if loss == "huber" else {}
    theirs = optimize.least_squares(misfit, [30, 0.2, 0.02], xtol=1e-14, ftol=1e-14, **options)
    assert ours == pytest.approx(theirs.x, rel=1e-5)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_derivatives(name):
    second = ", a*a" if FUNCTIONS[name].nin == 2 else ""
    formula, x = parse(f"-{name}(a*x{second})/a", parameters=True), np.array([0.2, 0.9])
    numeric = (formula({"x": x, "a": 0.7 + 1e-6}) - formula({"x": x, "a": 0.7 - 1e-6})) / 2e-6
    assert derivatives(formula, {"x": x, "a": 0.7})[0] == pytest.approx(numeric, abs=1e-6)


@pytest.mark.parametrize("model", ["linear", "poly:3", "exponential", "logistic"])
@pytest.mark.parametrize("origin", [1950, 1.7e9])
def test_years_and_clock_times_give_the_same_answer(model, origin):
    y = 3 + 20 / (1 + np.exp(10 - X)) + NOISE
    plain, shifted = fitted(X, y, model), fitted(X + origin, y, model)
    assert shifted.statistic == pytest.approx(plain.statistic, abs=1e-4)
    curves = parse(shifted.settings["null"]).of_x(X + origin), parse(plain.settings["null"]).of_x(X)
    assert curves[0] == pytest.approx(curves[1], abs=0.05)


def test_a_tolerance_around_a_fit_says_that_another_curve_may_keep_it():
    def says_so(null, **options):
        notes = multiscale_test(X, X + NOISE, null=null, n_resamples=39, **options).notes
        return any("another curve of the same model" in note for note in notes)

    assert says_so(Fitted("linear"), tolerance=1)
    assert not says_so(Fitted("linear"))
    assert not says_so("x", tolerance=1)


def test_row_order_does_not_matter():
    x, y, order = np.round(X), np.round(X + NOISE), np.random.default_rng(0).permutation(80)
    assert repr(fitted(x, y, "linear")) == repr(fitted(x[order], y[order], "linear"))


@pytest.mark.parametrize(
    ("model", "y"), [("linear", 0.1 * X + 0.3), ("constant", 0 * X), ("exponential", np.exp(X / 9))]
)
def test_a_perfect_fit_leaves_nothing_to_find(model, y):
    assert "exactly on the reference" in fitted(X, y, model).notes[0]


@pytest.mark.slow
def test_level_and_power_of_a_fitted_line():
    scenario = Scenario(n=60, shape="bend", errors="t3")
    table = power_study(scenario, heights=[0, 6], null=Fitted("linear"), runs=150, n_resamples=39)
    assert table["low"][0] < 0.1 < table["high"][0]
    assert table["power"][1] > 0.8


@pytest.mark.slow
def test_coarse_rounding_does_not_make_a_true_constant_look_wrong():
    rng = np.random.default_rng(0)
    runs = [
        fitted(np.arange(200), np.round(rng.normal(0.2, 1, 200)), "constant") for _ in range(60)
    ]
    assert sum(run.reject for run in runs) <= 13
    assert "rounded to steps of 1" in " ".join(runs[0].notes)


def test_for_the_sign_test_the_fit_passes_through_the_median():
    x, y = Scenario(n=2000, errors="skewed").sample()
    result = multiscale_test(x, y, null=Fitted("constant"), method="sign", block=4, n_resamples=19)
    assert result.parameters["level"] == pytest.approx(np.median(y), abs=0.02)


def test_failed_resamples_are_counted_and_count_against_rejection(monkeypatch):
    y, again = X**2 + NOISE, fitting.Fit.again

    def failing(self, ys):
        found = again(self, ys)
        return found._replace(converged=np.arange(len(ys)) >= 5)

    assert fitted(X, y, "linear").pvalue == 1 / 40
    monkeypatch.setattr(fitting.Fit, "again", failing)
    result = fitted(X, y, "linear")
    assert result.pvalue == 6 / 40
    assert "failed for 5 of 39" in " ".join(result.notes)


def test_parameters_that_the_data_cannot_tell_apart_are_pointed_out():
    assert "do not determine" in " ".join(fitted(X, X + NOISE, "a*b*x").notes)


@pytest.mark.parametrize(
    ("x", "model", "options", "message"),
    [
        (X, "linaer", {}, "no model 'linaer'"),
        (X, "poly:99", {}, "degree"),
        (X, "2*x", {}, "no parameter"),
        (X, "a*x", {"start": {"b": 1}}, "no starting value for 'b'"),
        (X, "linear", {"loss": "abs"}, "no loss"),
        (X, "a*log(-x)", {"start": {"a": 1}}, "undefined at some x.*give other starting values"),
        (X, "4pl", {"fixed": {"Bottom": 0}}, "no fixed value for 'Bottom'. Its parameters are bot"),
        (X, "plane", {"fixed": {"slope2": 0}}, "these data are a curve"),
        (X, "a*x", {"fixed": {"a": 1}}, "Every parameter is fixed"),
        (X, "linear", {"fixed": {"slope": np.nan}}, "must be a finite number"),
        (-X, "4pl", {}, "logarithm of the dose, fit the model 'logistic'"),
        (X, "a*x1", {}, "in x, not x1"),
        (-X, "power", {}, "x of 0 or more"),
        (X > 5, "linear", {}, "too few points"),
    ],
)
def test_bad_models(x, model, options, message):
    with pytest.raises(InputError, match=message):
        fitted(x, NOISE, model, **options)


@pytest.mark.parametrize("step", [1e-3, 2.0**-52])
def test_magnitudes_that_differ_in_their_last_bits_alone_are_ranked_in_order(step):
    places = np.random.default_rng(0).permutation(500)
    levels, _ = ties.ranks_and_signs(-1 - places * step, np.zeros(500))
    assert levels.tolist() == (places + 1).tolist()
