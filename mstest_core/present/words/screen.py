"""The answer of a screen, in words."""

import pandas as pd

from mstest_core.errors import counted, printable
from mstest_core.options import SCREEN
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.verdict import Verdict
from mstest_core.questions.screening.request import ScreenRequest


def screen_verdict(request: ScreenRequest, table: pd.DataFrame) -> Verdict:
    alpha, adjust = request.options["alpha"], request.options["adjust"]
    tested = table[table["error"] == ""]
    if tested.empty:
        return Verdict("No series could be tested.", "The table gives the reason for each.")
    flagged, failed = int(table["reject"].sum()), len(table) - len(tested)
    rest = f" {failed:,} more could not be tested." if failed else ""
    if not flagged:
        return Verdict(
            f"None of {len(tested):,} series was flagged at α = {alpha:g}.",
            f"That does not prove the reference right for them.{rest}",
        )
    promise = (
        "The chance that any flag is false"
        if adjust == "holm"
        else "The expected share of false flags"
    )
    return Verdict(
        f"{flagged:,} of {len(tested):,} series {'leaves' if flagged == 1 else 'leave'} the "
        f"reference.",
        f"{promise} is {'at most' if tested['exact'].all() else 'about'} {100 * alpha:.10g}% "
        f"({SCREEN['adjust'].choices[adjust]}). A flagged series leaves it somewhere inside each "
        f"of its segments.{rest}",
    )


def by_evidence(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(["pvalue", "statistic"], ascending=[True, False], kind="stable")


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each series, with the number of its intervals."""
    table = table.drop(columns="doubts")
    return table.assign(series=table["series"].astype(str), intervals=table["intervals"].map(len))


def screen_summary(request: ScreenRequest, table: pd.DataFrame) -> str:
    table = by_evidence(table)
    notes = (f"Note: {note.text} {with_flags(note.remedies, request)}" for note in request.notes)
    lines = [" ".join(screen_verdict(request, table)), *(note.strip() for note in notes), ""]
    shown = overview(table).head(max(10, int(table["reject"].sum())))
    columns = shown[["series", "n", "pvalue", "p_adjusted", "reject", "intervals"]]
    lines.append(
        columns.assign(series=shown["series"].map(printable)).to_string(
            index=False, float_format="{:.3g}".format
        )
    )
    if len(shown) < len(table):
        lines.append(f"... and {len(table) - len(shown):,} more; --out FILE.csv saves all.")
    for column in ("error", "notes"):
        groups = table[table[column] != ""].groupby(column, sort=False)["series"].agg(list)
        for text, names in groups.head(20).items():
            listed = ", ".join(printable(str(name)) for name in names[:5])
            more = f" and {counted(len(names) - 5, 'other')}" if len(names) > 5 else ""
            lines.append(f"{listed}{more}: {text}")
    remedies = (one["remedy"] for every in table["doubts"] for one in every if one["remedy"])
    return "\n".join([*lines, *dict.fromkeys(with_flags([one], request) for one in remedies)])
