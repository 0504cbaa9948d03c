"""An answer agrees with itself. The headline is read as a user would, from its words alone."""

import html
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mstest_core import Fitted, Result
from mstest_core.looks import PLAIN
from mstest_core.questions import question_for
from mstest_core.report.figures.main_figure import main_figure
from mstest_core.report.files import as_file
from mstest_core.report.text import as_text
from mstest_core.results.localizing import diagnosed
from mstest_core.tables.reader import read

ONE_CURVE = {"question": "curve", "rows": 2}
GROUPS = {"question": "compare", "group": "arm"}
DESIGNS = {
    "points": ONE_CURVE,
    "a series": ONE_CURVE | {"rows": 1, "options": {"method": "combined"}},
    "a tolerance": ONE_CURVE | {"options": {"tolerance": 0.5}},
    "a fit": ONE_CURVE | {"null": Fitted("constant")},
    "a fitted line": ONE_CURVE | {"null": Fitted("linear")},
    "subjects": ONE_CURVE | {"rows": 8, "subject": "person"},
    "counts": ONE_CURVE | {"null": 20.0, "options": {"method": "poisson"}},
    "fitted counts": ONE_CURVE | {"null": Fitted("constant"), "options": {"method": "poisson"}},
    "successes": ONE_CURVE | {"null": 0.2, "options": {"method": "binomial", "trials": 100.0}},
    "paired points": GROUPS | {"rows": 2},
    "shuffled points": GROUPS | {"rows": 6},
    "between subjects": GROUPS | {"rows": 12, "subject": "person"},
    "within subjects": GROUPS | {"rows": 12, "subject": "pair"},
}
N = 40  # values of x
PLACE = r"(?:[Ff]rom (?P<start>\d+) to (?P<end>\d+)|[Aa]t (?P<each>\d+(?:(?:, | and )\d+)*))"
SIDES = {"above": "above", "higher": "above", "below": "below", "lower": "below"}
NOUNS = r"(its usual level|the reference) of [-\d.e]+|it|zero|the fitted \w+|in arm 1 than in arm 0"
REFERENCE = f"(?: (?:{NOUNS}))?"
EFFECT = rf"(?:(?P<size>[\d.]+)(?P<unit>%?) )?(?P<side>{'|'.join(SIDES)}){REFERENCE}"
PHRASES = f"{EFFECT} {PLACE}", rf"{PLACE}, (?:the \w+ of )?y is (?:[^.]|\.\d)*?{EFFECT}"

shifts = st.lists(
    st.tuples(st.integers(0, N - 4), st.integers(2, 16), st.sampled_from([-4, -2, 1, 3, 9])),
    max_size=3,
)


def answered(design, shifted, seed):
    """Return the report that a page shows for these shifts, each a start, a width and a height."""
    choices, rng = dict(DESIGNS[design]), np.random.default_rng(seed)
    rows, options = choices.pop("rows"), choices.pop("options", {}) | {"n_resamples": 99}
    x, person = np.repeat(np.arange(N), rows), np.tile(np.arange(rows), N)
    truth = sum(height * (start <= x) * (x < start + width) for start, width, height in shifted)
    y = truth * (person % 2 if "group" in choices else 1) + rng.normal(size=len(x))
    if options.get("method") in ("poisson", "binomial"):
        y = rng.binomial(100, np.clip(0.2 + truth / 25 + 0 * x, 0.01, 0.9))
    table = pd.DataFrame({"x": x, "y": y, "person": person, "pair": person // 2, "arm": person % 2})
    table = read(table.to_csv(index=False).encode())
    name = choices.pop("question")
    question = question_for(name, "d.csv", table, x=("x",), y=("y",), options=options, **choices)
    view = question.run()
    return question.report_of(question.localized(view) or diagnosed(view, None))


def effects_in(headline):
    """Return the start, the end, the direction and any plain size of each effect that it names."""
    found = []
    for match in (match for phrase in PHRASES for match in re.finditer(phrase, headline)):
        ends = re.findall(r"\d+", match["each"] or f"{match['start']} {match['end']}")
        direction = SIDES[match["side"]]
        is_plain = match["size"] and not match["unit"] and len(set(ends)) <= 2 * bool(match["end"])
        found.append((int(ends[0]), int(ends[-1]), direction, is_plain and float(match["size"])))
    return found


@pytest.mark.parametrize("design", DESIGNS)
@settings(max_examples=6)
@given(shifted=shifts, seed=st.integers(0, 1000))
def test_headline_table_figure_and_downloads_agree(design, shifted, seed):
    report = answered(design, shifted, seed)
    view, headline, effects = report.view, report.headline, effects_in(report.headline)
    assert bool(effects) == bool(report.findings)

    shapes = main_figure(view, PLAIN).layout.shapes
    shaded = {(np.ceil(s.x0), np.floor(s.x1), s.name.split()[0].lower()) for s in shapes}
    for start, end, direction, size in effects:
        listed = report.findings.values.set_index(["start", "end", "direction"])
        row = listed.loc[start, end, direction]
        assert not size or size == pytest.approx(abs(row["offset"]), rel=0.06)
        assert (start, end, direction) in shaded

    record = json.loads(as_file(report, "json"))
    for finding in record["findings"]:
        side = 1 if finding["direction"] == "above" else -1
        assert finding["offset"] is None or side * finding["offset"] >= 0
    for start, end in re.findall(
        r"from (\d+) to (\d+)", "".join(re.findall("holds .*?, to", headline))
    ):
        assert not any(int(start) <= f["start"] <= f["end"] <= int(end) for f in record["findings"])

    sheets = pd.read_excel(io.BytesIO(as_file(report, "xlsx")), None, engine="calamine")
    intervals = pd.read_csv(io.BytesIO(as_file(report, "csv")))
    ends = [[row["start"], row["end"]] for row in record["intervals"]]
    assert (
        ends
        == intervals.iloc[:, :2].values.tolist()
        == sheets["Intervals"].iloc[:, :2].values.tolist()
    )
    assert len(sheets["Findings"]) == len(record["findings"])
    result = Result(view)
    assert record["headline"] == result.headline == headline
    for text in (as_text(report), repr(result), sheets["Summary"]["value"][0]):
        assert " ".join(text.split()).startswith(headline)
    assert headline in html.unescape(result._repr_html_())


@pytest.mark.parametrize("design", DESIGNS)
def test_a_plain_shift_is_named_where_it_is(design):
    report = answered(design, [(12, 14, 9)], 0)
    assert (12, 25, "above") in [effect[:3] for effect in effects_in(report.headline)]
    assert f"<h1>{report.headline}</h1>" in html.unescape(as_file(report, "html").decode())


@pytest.mark.parametrize("null", [0.0, Fitted("constant")])
@settings(max_examples=4)
@given(lines=st.sets(st.integers(0, 7), min_size=1, max_size=2), seed=st.integers(0, 1000))
def test_a_plates_headline_table_and_record_name_the_same_wells(null, lines, seed):
    values = np.random.default_rng(seed).normal(size=(8, 12))
    values[list(lines)] += 8
    table = read(pd.DataFrame(values, list("ABCDEFGH"), range(1, 13)).to_csv().encode())
    options = {"method": "combined", "n_resamples": 99}
    report = question_for("plate", "p.csv", table, null=null, options=options).report()
    letters = re.search("above [a-z ]+ in rows? ([A-H])(?: and ([A-H]))?", report.headline).groups()
    wells = {f"{letter}{column}" for letter in letters if letter for column in range(1, 13)}
    assert wells in [set(finding["core_wells"]) for finding in report.record()["findings"]]
    first = report.findings.values.iloc[0]
    assert set(re.findall("[A-H]", first["wells"])) == set(filter(None, letters))
    assert (first["direction"], first["offset"] > 0) == ("above", True)


@settings(max_examples=4)
@given(off=st.sets(st.sampled_from("abcdef"), max_size=3), seed=st.integers(0, 1000))
def test_a_screens_headline_table_and_downloads_flag_the_same_series(off, seed):
    values = pd.DataFrame(np.random.default_rng(seed).normal(size=(60, 6)), columns=list("abcdef"))
    values.loc[20:45, sorted(off)] += 4
    table = read(values.to_csv(index=False).encode())
    report = question_for("screen", "s.csv", table, x=(None,), y=tuple(table.names)).report()
    named = set(re.findall(r"\b[a-f]\b", "".join(re.findall("reference: [^.]*", report.headline))))
    listed, saved = report.findings.values, pd.read_csv(io.BytesIO(as_file(report, "csv")))
    assert off <= named == set(listed["Series"][listed["Flagged"] == "yes"])
    assert named == set(saved["series"][saved["reject"]])
    assert named == {row["series"] for row in report.record()["series"] if row["reject"]}
