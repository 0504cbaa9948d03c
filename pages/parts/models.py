"""Which model fits? A card for each, which opens it."""

from functools import partial

import streamlit as st

from mstest_core.errors import counted
from mstest_core.present.exports.models import MODELS_FORMATS
from mstest_core.present.figures.thumbnail import thumbnail
from mstest_core.present.words.escaping import in_markdown
from mstest_core.present.words.models import models_verdict, outcome_of, shared_notes, title_of
from mstest_core.questions.models import Tried
from mstest_core.questions.request import Request
from pages.parts import shell
from pages.parts.answer import download_row, show_doubts, show_remarks
from pages.parts.data_page import without_alpha
from pages.parts.reading import show_reading
from pages.parts.remedies import asking_for
from pages.parts.running import computed
from pages.parts.source import Source


def show_models(source: Source, request: Request) -> None:
    scanned, is_large = without_alpha(request), len(request.table) > 500
    inputs = (source.key, request.table.options, scanned)
    tried = computed("models", inputs, "Fitting", partial(scanned.compare, None), is_large)
    tried = [one._replace(view=one.view and one.view.at(request.options["alpha"])) for one in tried]

    shell.headline(*models_verdict(tried))
    show_doubts(notes := shared_notes(tried), source)
    st.caption(
        "The simplest first. Each picture has the residuals in the order of x, and under them "
        "where the data lie above (orange) or below (blue) the curve."
    )
    with st.container(horizontal=True):
        for one in tried:
            with st.container(border=True, width=272):
                _show_card(one, source)
    show_remarks(notes)
    download_row(MODELS_FORMATS, "models", request, tried)
    with st.expander("How the file was read"):
        show_reading(request.table, request.account, request.columns, by_row=not request.y[1:])


def _show_card(one: Tried, source: Source) -> None:
    source.settings.button(
        in_markdown(title_of(one)),
        {"on": "", "fixed": "", **asking_for(one.null.model)},
        type="primary" if one.passes else "secondary",
        width="stretch",
    )
    if one.view:
        st.image(thumbnail(one.view), alt=f"The residuals: {title_of(one)}")
    pvalue = f" · p = {one.view.pvalue:.3g}" if one.view and (one.passes or one.view.reject) else ""
    st.caption(
        f"**{outcome_of(one).capitalize()}**  \n{counted(one.n_parameters, 'parameter')}{pvalue}"
    )
