"""Open one series of a screen in Explore, with the settings that give the same answer."""

import pandas as pd
import streamlit as st

from mstest_core import Fitted
from mstest_core.combinations import SIZES
from mstest_core.errors import printable
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.tables.options import ReadOptions
from pages.parts.source import Data, Source, show_instead


def open_in_explore(source: Source, request: ScreenRequest, row: pd.Series) -> None:
    table, title = request.one_series(row["series"]), f"Series {printable(str(row['series']))}"
    presets = {
        n: own for n, own in source.settings.in_force.items() if n not in ReadOptions.declared()
    }
    if presets.get("question") != "known":
        presets["question"] = "constant" if isinstance(request.null, Fitted) else "zero"
    presets |= {name: request.options.get(name) for name in ("method", *SIZES)}
    presets |= {"x": table.columns[0], "y": table.columns[1]}
    presets |= request.as_screened(row)
    title += (
        f", at its corrected level. The screen {'flagged' if row['reject'] else 'did not flag'} it."
    )
    content = table.to_csv(index=False).encode()
    show_instead(
        "explore", Data("series.csv", content, title, None, presets, taken_from=source.data)
    )
    st.switch_page("pages/explore.py")
