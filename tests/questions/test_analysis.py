from dataclasses import replace

import pytest

from mstest_core import Fitted
from mstest_core.analysis import Analysis
from mstest_core.report.words.commands import with_flags
from mstest_core.tables.options import ReadOptions

WEIGHTED = Analysis(
    "curve",
    "d.csv",
    ReadOptions(missing=["-9"], header=2),
    x=(None,),
    y=("a", "b"),
    null=Fitted("a*x+b", start={"a": 2}, fixed={"b": 0}, on="0:5", loss="squares"),
    weights_column="w",
    options={"method": "gaussian", "sigma": 2.0},
)


@pytest.mark.parametrize(
    ("remedy", "changes", "dropped"),
    [
        ({"transpose": True}, {"reading": replace(WEIGHTED.reading, transpose=True)}, None),
        (
            {"method": "sign", "sigma": None},
            {"options": {"method": "sign", "sigma": None}},
            "--sigma",
        ),
        (
            {"null": Fitted("linear")},
            {"null": Fitted("linear")},
            "--fixed and --loss and --on and --start",
        ),
        (
            {"group": "arm"},
            {"question": "compare", "group": "arm", "null": 0.0, "weights_column": None},
            "--fit and --fixed and --loss and --on and --start and --weights",
        ),
    ],
)
def test_a_remedy_is_an_edit_and_the_advice_names_what_it_drops(remedy, changes, dropped):
    assert WEIGHTED.edited(remedy) == replace(WEIGHTED, **changes)
    advice = with_flags([remedy], WEIGHTED)
    assert advice.endswith(f", without {dropped}.") if dropped else "without" not in advice
