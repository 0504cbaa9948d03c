"""Open one series of a screen in Explore, with the settings that give the same answer."""

import pandas as pd
import streamlit as st

from mstest_core.combinations import SIZES
from mstest_core.errors import printable
from mstest_core.questions.screening.request import ScreenRequest
from pages.parts.source import Source


def open_in_explore(request: ScreenRequest, row: pd.Series, settings_key: str) -> None:
    state, data = st.session_state, request.one_series(row["series"])
    title = f"Series {printable(str(row['series']))}"
    if row["reject"]:
        title += ", at its corrected level, with just the resamples that this level needs"
    else:
        title += ", which the screen did not flag. Here it is tested alone, without the correction"
    source = Source(
        "explore", "series.csv", data.to_csv(index=False).encode(), title, columns=tuple(data)
    )
    own = source.settings_key
    settings = {
        key.replace(settings_key, own, 1): state[key]
        for key in map(str, list(state))
        if key.startswith(f"{settings_key}:")
    }
    settings[f"{own}:seed"] = int(row["seed"])
    settings[f"{own}:n_resamples"] = int(row["interval_resamples"]) if row["reject"] else 999
    for name in SIZES:
        if given := request.options.get(name):
            settings[f"{source.key}:{name}"] = given if isinstance(given, str) else f"{given:g}"
    if row["reject"]:
        settings[f"{own}:alpha"] = settings[f"{own}:other alpha"] = float(row["level"])
    state.update(settings | {"explore:source": source, "explore:example": None})
    st.switch_page("pages/explore.py")
