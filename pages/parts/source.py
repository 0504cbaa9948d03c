"""Where the data come from: an upload, pasted text or an example, whichever was given last."""

import hashlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import streamlit as st
from starlette.formparsers import MultiPartParser

from mstest_core.errors import printable
from mstest_core.examples import Example
from mstest_core.present.words.escaping import in_markdown
from pages.parts.paste_guard import guard_paste
from pages.parts.state import kept

_PASTE_LABEL = "Cells copied from a spreadsheet, or lines of numbers"

# Starlette would pass every upload above 1 MB through a temporary file.
MultiPartParser.spool_max_size = sys.maxsize


@dataclass(frozen=True)
class Source:
    page: str
    file: str
    data: bytes
    title: str
    example: Example | None = None
    columns: tuple[
        str, ...
    ] = ()  # x, y and any reference, if another page has handed the data over

    @cached_property
    def key(self) -> str:
        """Prefix for widgets that belong to these very data, such as the choice of columns."""
        return f"{self.page}:{hashlib.sha256(self.data).hexdigest()[:16]}"

    @property
    def settings_key(self) -> str:
        """Prefix for the test's settings: one for each example, and one for a user's files."""
        if self.columns:
            return f"{self.page}:handed over"
        return f"{self.page}:{self.title if self.example else 'own'}"


def choose_source(page: str, examples: Mapping[str, Example]) -> Source:
    state = st.session_state
    current, upload, paste, example = (
        f"{page}:{n}" for n in ("source", "upload", "paste", "example")
    )

    def use_example(title: str | None = None) -> None:
        if title := title or state[example]:
            chosen = examples[title]
            state[current], state[example] = (
                Source(page, chosen.file, chosen.data(), title, chosen),
                title,
            )

    def use_own(file: str, data: bytes, title: str) -> None:
        state[current], state[example] = Source(page, file, data, printable(title)), None

    def use_upload() -> None:
        if file := state[upload]:
            use_own(file.name, file.getvalue(), file.name)
        elif state[current].example is None:
            use_paste()

    def use_paste() -> None:
        if text := state.get(paste, "").rstrip():
            use_own("pasted.txt", text.encode(errors="replace"), "Pasted data")
        elif state.get(upload):
            use_upload()
        else:
            use_example(next(iter(examples)))

    if current not in state:
        use_example(next(iter(examples)))
    st.file_uploader(
        "Upload a table",
        key=upload,
        on_change=use_upload,
        help="CSV or other text, xlsx, xls, ods, Parquet or JSON, perhaps compressed. It is never "
        "written to disk.",
    )
    with st.expander("Or paste data"):
        st.text_area(
            _PASTE_LABEL,
            on_change=use_paste,
            **kept(paste),
        )
        guard_paste(_PASTE_LABEL)
    st.selectbox(
        "Or open an example", list(examples), index=None, on_change=use_example, **kept(example)
    )
    source: Source = state[current]
    if (file := state.get(upload)) and file.name != source.file:
        st.button(f"Back to {in_markdown(printable(file.name))}", on_click=use_upload)
    return source


def introduce(source: Source) -> None:
    if source.example:
        st.caption(
            f"**Example.** {in_markdown(source.example.what_to_see)}",
            help=f"Source: {in_markdown(source.example.source)}",
        )
    else:
        st.caption(in_markdown(source.title))
