"""Users' text stays text: file names, column names and cells, wherever they are written."""

import html
import re

_JOINER = "\u2060"  # invisible; breaks up :emoji:, addresses and arrows, which ignore backslashes


def in_markdown(text: str) -> str:
    text = re.sub(r"(:(?=\S)|@|www(?=\.)|[-<>~](?=[-=>]))", rf"\1{_JOINER}", text, flags=re.I)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def in_plotly(text: str) -> str:
    """Return the text so that plotly shows it as it is.

    Plotly reads a subset of HTML, $...$ as TeX and %{...} as a template.

    >>> in_plotly("<b>$5</b>")
    '&lt;b&gt;&#36;5&lt;/b&gt;'
    """
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
