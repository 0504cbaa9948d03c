import json
import math
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mstest_core import Fitted, InputError, Scenario, multiscale_test, power_study, screen
from mstest_core.environment import usable_cores
from mstest_core.scan.interface import ERROR_BOUND
from mstest_core.scan.workers import cluster
from tests.command import invoke, record


def wide_table(series=12, n=50):
    values = np.random.default_rng(0).standard_t(3, (n, series))
    values[10:40, :2] += 3
    values[:, 2] += 0.9
    return pd.DataFrame(values, columns=[f"s{i:03}" for i in range(series)]).assign(t=np.arange(n))


WIDE = wide_table()
LONG = WIDE.melt("t", var_name="sensor")


def test_pvalues_follow_besag_and_cliffords_rule():
    for row in screen(WIDE, x="t").itertuples():
        whole = multiscale_test(WIDE["t"], WIDE[row.series], seed=row.seed, n_resamples=1200)
        reached = 0
        for drawn, maximum in enumerate(whole.null_distribution, start=1):
            reached += maximum + ERROR_BOUND >= whole.statistic
            if reached == 10:
                assert row.pvalue == 10 / drawn
                break
        else:
            assert row.pvalue == whole.pvalue


def test_adjustments():
    holm, bh = (screen(WIDE, x="t", adjust=name).sort_values("pvalue") for name in ("holm", "bh"))
    steps = [min(1, p * (12 - rank)) for rank, p in enumerate(holm["pvalue"])]
    assert list(holm["p_adjusted"]) == pytest.approx([max(steps[: i + 1]) for i in range(12)])
    assert list(bh["p_adjusted"]) == pytest.approx(stats.false_discovery_control(bh["pvalue"]))


@pytest.mark.parametrize(
    "options", [{}, {"adjust": "bh", "alpha": 0.5}, {"null": Fitted("constant")}]
)
def test_flagged_series_have_the_intervals_of_an_ordinary_test_at_their_level(options):
    table = screen(WIDE, x="t", **options)
    assert list(table["intervals"].map(bool)) == list(table["reject"])
    assert table["reject"][:2].all()
    for row in table[table["reject"]].itertuples():
        settings = {"alpha": row.level, "seed": row.seed, "n_resamples": row.interval_resamples}
        alone = multiscale_test(
            WIDE["t"], WIDE[row.series], null=options.get("null", 0), **settings
        )
        assert row.intervals == alone.intervals.to_dict("records")


def test_among_300_series_small_pvalues_are_resolved_and_the_rest_are_valid_and_cheap():
    table = screen(wide_table(300), x="t")
    assert table["reject"][:2].all()
    null = table[3:]
    assert stats.binomtest(int((null["pvalue"] <= 0.1).sum()), len(null), 0.1).pvalue > 0.001
    assert null["resamples"].median() < 30


def test_layout_order_and_workers_do_not_matter():
    expected = screen(WIDE, x="t")
    shuffled = LONG.sample(frac=1, random_state=0)
    with ThreadPoolExecutor(3) as executor:
        found = screen(shuffled, x="t", y="value", by="sensor", executor=executor)
    pd.testing.assert_frame_equal(found, expected)
    assert screen(WIDE, x="t", y=["s007"])["seed"].item() == expected["seed"][7]


def test_a_bad_series_stops_nothing():
    bad = WIDE.assign(s003=np.nan, s004="x", s005=np.inf, s006=WIDE["s006"].where(WIDE["t"] < 6))
    table = screen(bad, x="t", y=[f"s{i:03}" for i in range(12)])
    for row, cause in ((3, "too few"), (4, "must hold numbers"), (5, "infinite")):
        assert cause in table["error"][row]
        assert math.isnan(table["pvalue"][row])
    assert "Left out 44 rows" in table["notes"][6]
    assert "Too few points" in table["notes"][6]
    assert table["reject"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "T"}, "no one column 'T'"),
        ({"adjust": "none"}, "no adjustment"),
        ({"null": "2*"}, "cannot be read"),
        ({"by": "t"}, "one column of values"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        screen(WIDE, **options)


def test_the_command(tmp_path):
    dated = LONG.assign(
        t=pd.Timestamp("2020") + pd.to_timedelta(LONG["t"], unit="D"), sensor="=" + LONG["sensor"]
    )
    outputs = [f"--out={tmp_path / 'screen'}.{form}" for form in ("csv", "xlsx", "json")]
    done = invoke("screen", "-", "--by", "sensor", *outputs, stdin=dated.to_csv(index=False))
    assert "of 12 series of value leave the reference" in done.stdout
    assert "'=s000" in (tmp_path / "screen.csv").read_text()
    assert json.loads((tmp_path / "screen.json").read_text())["series"][0]["intervals"][0][
        "start"
    ].startswith("2020-01")
    answer = record("screen", "-", "--x", "t", stdin=WIDE.to_csv(index=False))
    assert [row["pvalue"] for row in answer["series"]] == list(screen(WIDE, x="t")["pvalue"])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_gives_the_local_results_even_if_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    table, power = wide_table(120, 100), ["power", "--runs", 60, "--n", 40]
    with (
        distributed.LocalCluster(
            2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        address, victims = local.scheduler_address, list(client.run(os.getpid).values())[:1]
        assert invoke(*power, "--scheduler", address).stdout == invoke(*power).stdout
        with cluster(address) as executor:
            found = screen(
                table,
                x="t",
                executor=executor,
                progress=lambda _: victims and os.kill(victims.pop(), signal.SIGKILL),
            )
            study = power_study(Scenario(), runs=50, executor=executor)
    assert not victims
    pd.testing.assert_frame_equal(found, screen(table, x="t"))
    pd.testing.assert_frame_equal(study, power_study(Scenario(), runs=50))


@pytest.mark.parametrize(
    ("files", "limited"),
    [
        ({"cpu.max": "50000 100000\n"}, True),
        ({"cpu.max": "max 100000\n"}, False),
        ({"cpu/cpu.cfs_quota_us": "100000\n", "cpu/cpu.cfs_period_us": "100000\n"}, True),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, False),
    ],
)
def test_threads_respect_a_containers_cpu_quota(tmp_path, files, limited):
    unlimited = usable_cores(tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == (1 if limited else unlimited)
