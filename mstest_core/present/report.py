"""One HTML file with everything about a result. It has no scripts and loads nothing."""

import base64
from importlib.resources import files

import jinja2

from mstest_core.analysis import Analysis
from mstest_core.inference.result import found_of, notes_of
from mstest_core.present.listing import as_text
from mstest_core.present.methods import CITATION, methods_paragraph
from mstest_core.present.printing import printed
from mstest_core.present.reproduce import command_line
from mstest_core.present.verdict import fit_lines, verdict
from mstest_core.version import __version__

_MOST_ROWS = 2000


def report(analysis: Analysis, residuals: bool = False) -> str:
    result = analysis.result
    source = (files("mstest_core.present") / "report.html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    table = found_of(result)[1]
    return template.render(
        analysis=analysis,
        result=result,
        verdict=verdict(result),
        fit_lines=fit_lines(result),
        notes=notes_of(result),
        figure=base64.b64encode(printed(result, "svg", residuals)).decode(),
        table=as_text(table.head(_MOST_ROWS)),
        total=len(table),
        methods=methods_paragraph(result),
        citation=CITATION,
        command=command_line(analysis.request),
        version=__version__,
    )
