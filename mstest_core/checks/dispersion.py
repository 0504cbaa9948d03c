"""Counts that vary more than their law allows."""

from mstest_core.notes import Note, Notes, doubt
from mstest_core.results.view import View
from mstest_core.sample.sample import Sample

TOPIC = "dispersion"


def check(view: View) -> Notes:
    if note := doubt_about(view.sample):
        yield note


def doubt_about(sample: Sample) -> Note | None:
    r = sample.counts
    if not r or r.inflation is not None or not (found := sample.dispersion) or not found.is_clear:
        return None
    return doubt(
        TOPIC,
        f"Neighbouring counts vary about {float(f'{found.factor:.2g}'):,g} times as much as chance "
        "alone allows, as when events come in clusters or conditions change from row to row. That "
        "makes chance look like a deviation, so the result may be overconfident.",
        {"dispersion": "auto"},
    )
