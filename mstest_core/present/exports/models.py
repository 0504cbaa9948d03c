"""A comparison of models, as files."""

from mstest_core.present.exports.files import csv_bytes, json_bytes
from mstest_core.present.exports.formats import estimates_record
from mstest_core.present.words.models import shared_notes
from mstest_core.questions.models import Tried, table_of
from mstest_core.questions.request import Request
from mstest_core.version import __version__

_OF_ONE_MODEL = ("null", "fit", "start")


def _json(request: Request, tried: list[Tried]) -> bytes:
    table = table_of(tried)
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row, one in zip(rows, tried, strict=True):
        row["estimates"] = estimates_record(one.view.estimates.to_dict("index") if one.view else {})
    settings = request.settings(next(one.view for one in tried if one.view))
    return json_bytes(
        {
            "models": rows,
            "notes": [note.text for note in shared_notes(tried)],
            "settings": {k: v for k, v in settings.items() if k not in _OF_ONE_MODEL},
            "version": __version__,
        }
    )


MODELS_FORMATS = {"csv": lambda _, tried: csv_bytes(table_of(tried)), "json": _json}
