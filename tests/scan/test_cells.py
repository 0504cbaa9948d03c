"""The engine of a model's check against plain loops over the rows of each set."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core.check_options import CheckOptions
from mstest_core.regression import draws
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.inputs import rows_of
from mstest_core.regression.predictors import Predictor
from mstest_core.regression.stairs import best_steps
from mstest_core.regression.testing import Scan
from mstest_core.scan.cells import largest_scores
from tests import naive


def checked(outcome, prediction, n=90):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": rng.normal(size=n).round(1), "b": rng.choice(list("uvw"), n)})
    table.loc[:7, "a"] = np.nan
    table["p"] = rng.choice([0.2, 0.4, 0.7], n)
    outcomes = {"numbers": rng.exponential(size=n), "yes/no": rng.random(n) < table["p"]}
    options = CheckOptions(n_resamples=9)
    rows = rows_of(table, outcomes[outcome], prediction, ["a", "b"], None, [], options)
    return ModelCheck.of(rows, options)


def naive_scores(check, panel, residuals):
    scores, sets = check.target.scores, check.outcome.constants[panel]
    for number, scale in enumerate(sets.scales):
        inside = np.logical_and.reduce([side.holds for side in panel.sides(number)])
        parts = (one[inside] for one in (residuals, scores.variances, scores.third_moments))
        n_panels = 1 if panel.is_pair else 3
        allowance = np.sqrt(2 * np.log(n_panels * len(inside) / inside.sum()))
        yield abs(naive.set_score(*parts, scores.is_studentised, scale, scores.grain)) - allowance


@pytest.mark.parametrize("prediction", ["p", None])
@pytest.mark.parametrize("outcome", ["numbers", "yes/no"])
def test_the_data_and_the_draws_are_scored_as_by_plain_loops(outcome, prediction, monkeypatch):
    monkeypatch.setattr(draws, "PART", 32)
    check = checked(outcome, prediction)
    scores, panels = check.target.scores, list(check.outcome.evidence)
    drawn = np.vstack(list(scores.draws(np.random.default_rng(1)))).astype(float)
    totals = Scan(panels, scores).totals(np.random.default_rng(1), True)
    assert [panel.name for panel in panels][-1] == "a and b"
    for panel, its_totals in zip(panels, totals, strict=True):
        expected = list(naive_scores(check, panel, scores.residuals))
        assert check.outcome.evidence[panel].scores == pytest.approx(expected, abs=1e-9)
        sets = check.outcome.constants[panel]
        largest = largest_scores(its_totals, panel.corners, sets, scores.is_studentised)
        for lane in (0, 63):
            by_loops = max(naive_scores(check, panel, drawn[:, lane]))
            assert largest[lane] == pytest.approx(by_loops, abs=1e-4)


@pytest.mark.parametrize("outcome", ["numbers", "yes/no"])
def test_a_refitted_draw_holds_nothing_that_the_model_could_fit(outcome):
    check = checked(outcome, None)
    drawn = np.vstack(list(check.target.scores.draws(np.random.default_rng(1))))
    assert np.abs(check.rows.regression.columns.T @ drawn).max() < 1e-3 < drawn.std()


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(-9, 9), st.floats(0.1, 5)), min_size=1, max_size=7))
def test_the_steps_are_the_best_of_all(bins):
    sums, weights = np.array(bins).T
    levels, gain = best_steps(sums, weights, 3, are_ordered=True)
    assert gain == pytest.approx(naive.best_step_gain(sums, weights, 3))
    of_levels = np.bincount(levels, sums) ** 2 / np.bincount(levels, weights)
    assert gain == pytest.approx(of_levels.sum() - 3 * levels.max())


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(20, 3000), st.sampled_from([0, 1, 6]))
def test_bins_keep_their_order_and_never_part_equal_values(seed, n, decimals):
    rng = np.random.default_rng(seed)
    values = np.where(rng.random(n) < 0.3, 0, rng.lognormal(size=n).round(decimals))
    predictor = Predictor("x", pd.Series(values))
    for bins in (predictor.bins, predictor.coarse):
        assert bins.counts.min() > 0
        assert (bins.lows[bins.codes] <= values).all()
        assert (values <= bins.highs[bins.codes]).all()
        assert (bins.highs[:-1] < bins.lows[1:]).all()
