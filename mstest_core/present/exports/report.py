"""One HTML file with everything about a result. It has no scripts and loads nothing."""

import base64
from importlib.resources import files

import jinja2

from mstest_core.present.figures.printing import printed, printed_detectable
from mstest_core.present.words.estimates import estimates_table, fit_lines
from mstest_core.present.words.listing import as_text, findings_table, for_people
from mstest_core.present.words.paragraph import CITATION, methods_paragraph
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.reproduce import command_line
from mstest_core.present.words.sizes import size_lines
from mstest_core.present.words.verdict import leading_doubt, untold_notes, verdict
from mstest_core.questions.request import Request
from mstest_core.results.view import View
from mstest_core.version import __version__

_MOST_ROWS = 2000


def report(request: Request, view: View, residuals: bool = False) -> str:
    source = (files(__package__) / "report.html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    return template.render(
        request=request,
        view=view,
        verdict=verdict(view),
        fit_lines=fit_lines(view),
        estimates=estimates_table(view),
        notes=untold_notes(view),
        advice=with_flags,
        figure=base64.b64encode(printed(view, "svg", residuals)).decode(),
        leading=leading_doubt(view),
        findings=as_text(findings_table(view).head(_MOST_ROWS), view),
        size_lines=size_lines(view),
        small_figure=base64.b64encode(printed_detectable(view)).decode(),
        table=as_text(for_people(view.table.head(_MOST_ROWS)), view),
        methods=methods_paragraph(view),
        citation=CITATION,
        command=command_line(request, localize=bool(view.localized)),
        version=__version__,
    )
