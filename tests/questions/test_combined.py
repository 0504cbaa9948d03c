"""The combined test, and the doubt that leads to it."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from mstest_core import Fitted, Scenario, multiscale_test, multiscale_test_2d, plot, screen
from mstest_core.inference.link import link_from
from mstest_core.options import Options
from mstest_core.questions.curve import clean_test
from mstest_core.resampling.flips import flips
from mstest_core.sample.coordinate import Coordinate
from mstest_core.scan.pool import silent
from tests import naive
from tests.command import invoke, record
from tests.samples import samples

FREEZER = Path(__file__).parents[1] / "cases/freezer.csv"
X = np.arange(200)
NOISE = np.random.default_rng(0).normal(size=200)


def with_run(points, height, start=60):
    return NOISE + height * ((start <= X) & (start + points > X))


def excursions(result):
    return [doubt for doubt in result.doubts if doubt.topic == "excursion"]


@settings(max_examples=25)
@given(samples(smallest=12, largest=20))
def test_the_combined_test_agrees_with_its_naive_twin(sample):
    x, y = sample
    result = multiscale_test(x, y, method="combined", n_resamples=19, alpha=0.4)
    r = result.points["residual"].to_numpy()
    (panel,) = clean_test(Coordinate.of(x), r, 0.0, Options(method="combined")).panels()
    link = panel._drawn_link(silent)
    scores = naive.combined_scores(x, r, link)
    assert result.statistic == pytest.approx(max(scores.values())[0], abs=1e-6)

    patterns = flips(np.sign(r), 19, np.random.default_rng(0))
    for b, signs in enumerate(patterns.draws.multipliers(range(min(4, patterns.size)))):
        first = naive.maximum(x, abs(r) * signs, naive.KERNELS["epanechnikov"])
        second = naive.maximum(x, naive.capped(abs(r) * signs), lambda u: 1, naive.capped_sum)
        expected = max(first, naive.linked(second, *link))
        assert result.null_distribution[b] == pytest.approx(expected, abs=2e-4)

    bar = result.critical_value + 1e-4
    found = naive.minimal([(*pair, side) for pair, (score, side) in scores.items() if score > bar])
    assert sorted((x[j], x[k], ["below", "above"][side > 0]) for j, k, side in found) == sorted(
        map(tuple, result.intervals[["start", "end", "direction"]].to_numpy())
    )


def test_over_all_signs_the_combined_level_is_at_most_alpha():
    """Every sign pattern is equally likely, so this is the level itself and no estimate."""
    sizes = np.array([0.3, 9.0, 7.0, 8.0, 0.1, 0.7, 0.2, 0.2])
    pvalues = np.array(
        [
            multiscale_test(range(8), sizes * signs, method="combined").pvalue
            for signs in product((-1, 1), repeat=8)
        ]
    )
    for alpha in (0.05, 0.1, 0.3):
        assert alpha / 3 < np.mean(pvalues <= alpha) <= alpha


def test_the_link_gives_each_statistic_its_share():
    first, second = np.random.default_rng(0).gumbel([1, 3], [0.3, 0.8], (20_000, 2)).T
    link = link_from(first, second)
    bar = np.quantile(link.maxima(first, second), 0.9)
    shares = np.mean(first > bar), np.mean(link.maxima(0 * first, second) > bar)
    assert shares == pytest.approx((0.085, 0.015), abs=0.004)
    assert link_from(np.full(9, np.inf), np.full(9, np.inf)) == (0, 0, 1)


def test_the_freezers_run_is_pointed_out_and_then_confirmed(tmp_path):
    words = ("run", FREEZER, "--null", -80)
    text = " ".join(invoke(*words, "--out", tmp_path / "r.html").stdout.split())
    seen = "12 points from 2026-01-02 06:00 to 17:00 lie about 2 below the reference of -80."
    assert text.startswith(f"Freezer 31: {seen}")
    assert text.count(seen) == 1
    assert "No deviation" not in text
    assert "Try --method combined." in text
    report = (tmp_path / "r.html").read_text("utf-8")
    assert f"<h1>Freezer 31: {seen}</h1>" in report
    assert f"Outside any significant interval, {seen}" in report

    answer = record(*words)
    assert (answer["reject"], answer["pvalue"]) == (False, 0.38)
    assert [(d["topic"], d["remedy"]) for d in answer["doubts"]] == [
        ("excursion", {"method": "combined"})
    ]
    answer = record(*words, "--method", "combined")
    (found,) = answer["findings"]
    assert found["start"] == "2026-01-02T06:00:00"
    assert found["end"] in ("2026-01-02T16:00:00", "2026-01-02T17:00:00")  # the last is 2σ off
    assert (found["direction"], answer["exact"], answer["doubts"]) == ("below", True, [])


@pytest.mark.parametrize("null", [0.0, Fitted("linear")])
def test_a_run_is_ringed_until_the_remedy_finds_it(null):
    result = multiscale_test(X, with_run(9, 7), null=null, alpha=0.05)
    (doubt,) = result.doubts
    (ringed,) = (own for own in plot(result).data if own.name == "Far off, not confirmed")
    assert (result.reject, list(ringed.x)) == (False, list(range(60, 69)))
    again = multiscale_test(X, with_run(9, 7), null=null, alpha=0.05, **doubt.remedy)
    assert (again.doubts, len(again.findings)) == ([], 1)
    assert again.findings["start"][0] <= 61 < 67 <= again.findings["end"][0]


@pytest.mark.parametrize("method", ["signed-rank", "combined", "sign"])
def test_a_run_too_short_for_any_test_is_described_as_that(method):
    result = multiscale_test(X, with_run(4, -900), method=method, alpha=0.05)
    (doubt,) = result.doubts
    assert "4 points from 60 to 63 lie about 900 below" in result.headline
    assert ("So few cannot be confirmed" in doubt.text, doubt.remedy) == (True, {})
    assert (plot(result).layout.yaxis.range or [-np.inf])[0] < -900


def test_a_run_beside_a_finding_is_a_doubt_and_one_inside_it_is_a_remark():
    shifted = 1.2 * (X >= 110)
    result = multiscale_test(X, with_run(4, -12, start=30) + shifted)
    assert "above zero from" in result.headline
    assert "4 points from 30 to 33" in excursions(result)[0].text
    inside = multiscale_test(X, with_run(4, 12, start=150) + shifted)
    assert inside.doubts == []
    assert inside.notes[0].startswith("Part of a finding is much further off: 4 points from 150")


def test_single_outliers_and_runs_within_the_tolerance_raise_no_doubt():
    assert not excursions(multiscale_test(X, with_run(1, 50) + with_run(1, 80, start=9)))
    assert not excursions(multiscale_test(X, with_run(9, 7), tolerance=7))
    (dwarfed,) = excursions(multiscale_test(X, with_run(9, 13), tolerance=7))
    (helped,) = excursions(multiscale_test(X, with_run(9, 17), tolerance=2))
    assert not multiscale_test(X, with_run(9, 13), tolerance=7, method="combined").reject
    assert (dwarfed.remedy, "so wide a tolerance" in dwarfed.text) == (
        {},
        True,
    )
    assert multiscale_test(X, with_run(9, 17), tolerance=2, **helped.remedy).reject


@pytest.mark.parametrize("baseline", [0, 2, 2 * np.sin(X / 8)])
def test_a_run_beyond_the_band_is_seen_wherever_the_rest_lies_in_it(baseline):
    y = 0.1 * NOISE + np.where((X >= 60) & (X < 76), 5, baseline)
    (doubt,) = excursions(multiscale_test(X, y, tolerance=3, alpha=0.05))
    assert doubt.text.startswith("16 points from 60 to 75 lie about 5 above")


def test_a_run_that_is_further_beyond_a_wide_band_than_the_rest_is_inside_it_is_found():
    y = 0.1 * NOISE + np.where((X >= 60) & (X < 72), 5, 2)
    assert multiscale_test(X, y, tolerance=3, method="combined").pvalue < 0.02


def test_a_run_among_readings_that_are_mostly_on_the_reference_is_found_in_its_place():
    y = np.round(0.2 * NOISE) + 8 * ((X >= 60) & (X < 70))
    (found,) = multiscale_test(X, y, method="combined").findings.itertuples()
    assert (found.start, found.end, found.median_residual) == (60, 69, 8)


def test_a_sensor_at_its_limit_is_not_put_down_to_rounding():
    y = np.minimum(np.round(0.2 * with_run(30, 99), 2), 6)
    assert "when a sensor sticks" in " ".join(multiscale_test(X, y).notes)


@pytest.mark.parametrize("errors", ["cauchy", "funnel", "t3", "ar:0.7"])
def test_noise_alone_seldom_looks_like_a_run(errors):
    def doubted(run):
        x, y = Scenario(n=200, errors=errors).sample(0, run)
        return bool(clean_test(Coordinate.of(x), y, 0.0, Options()).design.excursions(1, False))

    assert np.mean([doubted(run) for run in range(300)]) <= 0.05


def test_a_plates_edge_column_is_pointed_out_and_then_found():
    wells = pd.DataFrame(product(range(1, 13), "ABCDEFGH"), columns=["column", "row"])
    wells["row"] = pd.Categorical(wells["row"], ordered=True)
    y = NOISE[:96] + 7 * (wells["column"] == 1)
    (doubt,) = multiscale_test_2d(wells, y).doubts
    assert "8 points in column 1 lie" in doubt.text
    found = multiscale_test_2d(wells, y, **doubt.remedy).findings
    assert list(found["wells"]) == ["A1–H1"]


def test_a_screen_names_the_series_with_a_run_and_the_remedy_flags_it():
    table = pd.DataFrame(np.random.default_rng(1).normal(size=(200, 6)), columns=list("abcdef"))
    table["c"] = table["c"].abs() * (-1) ** X  # no wide interval leans to either side
    table.loc[60:70, "c"] -= 6
    rows = screen(table).set_index("series")
    (run,) = rows["excursions"]["c"]
    assert (run["start"], run["end"], run["direction"]) == (61, 71, "below")
    assert (rows["reject"].sum(), rows["excursions"].map(len).sum()) == (0, 1)
    text = invoke("screen", "-", "--x", "row number", stdin=table.to_csv(index=False)).stdout
    assert "Points far off, but not confirmed: c." in text
    assert "61 to 71 (not confirmed)" in text
    assert "Try --method combined." in text

    rows = screen(table, **rows["doubts"]["c"][0]["remedy"]).set_index("series")
    assert (list(rows.index[rows["reject"]]), rows["excursions"]["c"]) == (["c"], [])
    row = rows.loc["c"]
    own = {"alpha": row["level"], "seed": row["seed"], "n_resamples": row["interval_resamples"]}
    alone = multiscale_test(X + 1, table["c"], method="combined", **own)
    assert alone.findings.to_dict("records") == row["findings"] != []
