"""A report as HTML: one file that has no scripts and loads nothing, or a cell of a notebook."""

import base64
from typing import Any

import jinja2

from mstest_core.looks import Look
from mstest_core.notes import by_priority, remarks_among
from mstest_core.report.base import Report
from mstest_core.report.text import voice_of
from mstest_core.report.words.paragraph import CITATION
from mstest_core.version import __version__

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined
)
_TEMPLATES.filters["base64"] = lambda content: base64.b64encode(content).decode()


def as_page(report: Report, look: Look) -> str:
    """Return the whole report, with its figures, its methods and its settings."""
    return _TEMPLATES.get_template("page.html").render(
        **_common(report),
        most_rows=2000,
        pictures=report.pictures(look),
        command=report.command(look),
        citation=CITATION,
        version=__version__,
    )


def as_cell(report: Report) -> str:
    """Return the answer alone."""
    return _TEMPLATES.get_template("cell.html").render(**_common(report), most_rows=20, pictures=[])


def _common(report: Report) -> dict[str, Any]:
    return {
        "report": report,
        "voice": voice_of(report),
        "doubts": by_priority(report.notes),
        "remarks": remarks_among(report.notes),
    }
