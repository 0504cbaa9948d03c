"""One HTML file with everything about a result or a screen. It has no scripts and loads nothing."""

import base64
from typing import Any

import jinja2
import pandas as pd

from mstest_core.looks import Look
from mstest_core.present.figures.printing import printed, printed_detectable
from mstest_core.present.words import screen
from mstest_core.present.words.estimates import estimates_table, fit_lines
from mstest_core.present.words.listing import as_text, findings_table, for_people
from mstest_core.present.words.paragraph import CITATION, methods_paragraph
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.reproduce import command_line
from mstest_core.present.words.sizes import size_lines
from mstest_core.present.words.verdict import leading_doubt, untold_notes, verdict
from mstest_core.questions.request import Request
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.results.localizing import localized
from mstest_core.results.view import View
from mstest_core.version import __version__

_MOST_ROWS, _MOST_DRAWN = 2000, 12
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, ""), autoescape=True, undefined=jinja2.StrictUndefined
)


def report(request: Request, view: View, look: Look) -> str:
    return _TEMPLATES.get_template("report.html").render(
        title=request.file,
        request=request,
        view=view,
        verdict=verdict(view),
        fit_lines=fit_lines(view),
        estimates=estimates_table(view),
        notes=untold_notes(view),
        advice=with_flags,
        figure=base64.b64encode(printed(view, "svg", look)).decode(),
        leading=leading_doubt(view),
        findings=as_text(findings_table(view).head(_MOST_ROWS), view),
        size_lines=size_lines(view),
        small_figure=base64.b64encode(printed_detectable(view)).decode(),
        table=as_text(for_people(view.table.head(_MOST_ROWS)), view),
        methods=methods_paragraph(view),
        citation=CITATION,
        command=command_line(request, localize=bool(view.localized), look=look),
        version=__version__,
    )


def screen_report(request: ScreenRequest, table: pd.DataFrame, settings: dict[str, Any]) -> str:
    table = screen.by_evidence(table)
    notable, words = table[screen.is_notable(table)], screen.in_plain_words(table.head(_MOST_ROWS))
    details = [_detail(request, notable.loc[[label]]) for label in notable.index[:_MOST_DRAWN]]
    return _TEMPLATES.get_template("screen_report.html").render(
        title=f"{len(table):,} series",
        request=request,
        verdict=screen.screen_verdict(request, table),
        notes=[*screen.shared_doubts(request, table), *request.notes],
        details=details,
        undrawn=len(notable) - len(details),
        table=words.assign(**{"Adjusted p": words["Adjusted p"].map("{:.3g}".format)}),
        total=len(table),
        settings=settings,
        citation=CITATION,
        version=__version__,
    )


def _detail(request: ScreenRequest, one_row: pd.DataFrame) -> dict[str, str]:
    """As Explore shows it: against the fit where that holds."""
    view = request.view_of(row := one_row.iloc[0])
    narrower = localized(view) if row["reject"] else None
    found = screen.overview(one_row)["findings"].item()
    doubts = (own["text"] for own in row["doubts"] if narrower or own["text"][1:20] not in found)
    return {
        "name": row["series"],
        "text": " ".join(
            [narrower.diagnosis if narrower else f"{found[:1].upper()}{found[1:]}.", *doubts]
        ),
        "figure": base64.b64encode(printed(narrower or view, "svg", Look(height=9))).decode(),
    }
