"""The answer of a screen, in words."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mstest_core.checks.counts import ExtraSpread, LikelyCounts
from mstest_core.checks.far_points import LonePoints
from mstest_core.checks.fit import LackOfFit
from mstest_core.checks.limits import BeyondLimits
from mstest_core.curves.fitted import Fitted
from mstest_core.designs.words import by_more_than
from mstest_core.errors import counted, printable, quoted
from mstest_core.labels import estimate_texts, events_text, size_text, span_text
from mstest_core.notes import Doubt, Remedy, remedies_of
from mstest_core.options import SCREEN, Options
from mstest_core.present.words.remedies import with_flags
from mstest_core.present.words.verdict import Verdict, tolerance_text
from mstest_core.questions.screening.request import ScreenRequest
from mstest_core.results.holding import model_noun
from mstest_core.results.precautions import precaution_in

Records = list[dict[str, Any]]
_HEADINGS = {
    "series": "Series",
    "reject": "Flagged",
    "findings": "Where",
    "p_adjusted": "Adjusted p",
    "n": "Points",
    "notes": "Notes",
    "error": "Not tested",
}
_SHARED = {
    LikelyCounts.topic: "look like low counts or yes/no outcomes. This test does not suit those, "
    "and flags them even if the reference is right.",
    ExtraSpread.topic: "vary more than chance alone allows, so their flags may be overconfident.",
    "correlated": "have errors that resemble their neighbours. That makes chance look like a "
    "deviation, so their flags may be false.",
    BeyondLimits.topic: "have readings beyond a limit that this test cannot use, and were not "
    "tested.",
}


@dataclass(frozen=True)
class SharedDoubt(Doubt):
    observation: str = ""
    topic: str = ""  # type: ignore[misc]


def screen_verdict(request: ScreenRequest, table: pd.DataFrame) -> Verdict:
    """Return the answer, with the flags that a remedy in force has taken away."""
    headline, detail = _verdict_alone(request, table)
    if untested := int((_has_doubt(table, BeyondLimits.topic) & (table["error"] != "")).sum()):
        headline += (
            f" This test cannot use readings beyond a limit, which {untested:,} series hold."
        )
    precaution = precaution_in(request.options)
    if not precaution or "reject_without_remedy" not in table:
        return Verdict(headline, detail)
    lost = by_evidence(table[table["reject_without_remedy"] & ~table["reject"]])["series"].tolist()
    if not lost:
        return Verdict(headline, detail)
    other = f"{precaution.not_taken}, {_listed(lost)} would be flagged."
    if not table["reject"].any():
        return Verdict(f"{headline} {other}", f"{precaution.difference} {detail}")
    return Verdict(headline, f"{detail} {other} {precaution.difference}")


def _verdict_alone(request: ScreenRequest, table: pd.DataFrame) -> Verdict:
    alpha, adjust = request.options["alpha"], request.options["adjust"]
    tested = table[table["error"] == ""]
    if tested.empty:
        return Verdict("No series could be tested.", "The table gives the reason for each.")
    flagged, failed = int(table["reject"].sum()), len(table) - len(tested)
    rest = f" {failed:,} more could not be tested." if failed else ""
    by, unseen = (
        by_more_than(tolerance_text(Options(tolerance=request.options.get("tolerance")).tolerance)),
        _unseen(table),
    )
    compared = _compared(request)
    if (table["reject"] & _has_doubt(table, LikelyCounts.topic)).sum() > flagged / 2:
        return Verdict(
            "These look like counts, which this test does not suit. Its flags cannot be trusted.",
            f"It flagged {flagged:,} of {len(tested):,} series.{rest}",
        )
    if not flagged:
        off = f" as off{by}" * bool(by)
        return Verdict(
            f"None of {len(tested):,} series was flagged{off} at α = {alpha:.3g}.{unseen}",
            f"{compared} That does not prove them right: a deviation may be too small to show."
            + rest,
        )
    if flagged >= max(5, 0.8 * len(tested)) and not (by or request.null_column):
        return Verdict(
            f"{flagged:,} of {len(tested):,} series leave the reference, so it does not tell which "
            "are unusual.",
            f"{compared} {_advice(request)}{rest}",
        )
    promise = (
        "The chance that any flag is false"
        if adjust == "holm"
        else "The expected share of false flags"
    )
    if any(
        note.topic in ("correlated", ExtraSpread.topic) for note in shared_doubts(request, table)
    ):
        promise = f"If the errors were independent, {promise.lower()}"
    return Verdict(
        f"{flagged:,} of {len(tested):,} series {'leaves' if flagged == 1 else 'leave'} the "
        f"reference{by}: {_listed(by_evidence(table)['series'][:flagged].tolist())}.{unseen}",
        f"{compared} {promise} is {'at most' if tested['exact'].all() else 'about'} "
        f"{100 * alpha:.10g}% "
        f"({SCREEN['adjust'].choices[adjust]}). Places and sizes are best estimates.{rest}",
    )


def _compared(request: ScreenRequest) -> str:
    null, is_fitted = request.null, isinstance(request.null, Fitted)
    what = f"{model_noun(null)} of its own" if isinstance(null, Fitted) else str(null)
    what = quoted(request.null_column) if request.null_column else what
    is_zero = not is_fitted and what in ("0", "0.0")
    if not request.options.get("relative"):
        return f"Each was compared with {'zero' if is_zero else what}."
    plus = f", plus {what.replace('a constant', 'an offset')}" * (not is_zero)
    return f"Each was compared with the median of the others{plus}."


def _advice(request: ScreenRequest) -> str:
    if not request.options.get("relative"):
        return "Compare each with the others, or with a constant of its own."
    if not isinstance(request.null, Fitted):
        return "Allow each an offset, by fitting a constant."
    return "Set a tolerance for what matters, or allow for correlated errors."


def _has_runs(table: pd.DataFrame) -> pd.Series:
    return table["excursions"].map(len) > 0


def _unseen(table: pd.DataFrame) -> str:
    names = table["series"][_has_runs(table) | _has_doubt(table, LonePoints.topic)].tolist()
    text = f" Points far off, but not confirmed: {_listed(names)}." * bool(names)
    names = table["series"][_misses_replicates(table)].tolist()
    text += f" The fit misses the replicates' means in {_listed(names)}." * bool(names)
    names = table["series"][_has_doubt(table, "stuck")].tolist()
    text += f" Stuck on one value for a stretch: {_listed(names)}." * bool(names)
    names = table["series"][_is_short(table)].tolist()
    return text + f" Many readings are missing in {_listed(names)}." * bool(names)


def _is_short(table: pd.DataFrame) -> pd.Series:
    """Of series that are nearly all equally long: those a tenth shorter, as a dead sensor's is."""
    usual = table["n"].median()
    is_regular = (table["n"] >= 0.98 * usual).mean() >= 0.75
    return (table["n"] <= min(0.9 * usual, usual - 5)) & (table["error"] == "") & is_regular


def _misses_replicates(table: pd.DataFrame) -> pd.Series:
    return _has_doubt(table, LackOfFit.topic)


def _has_doubt(table: pd.DataFrame, topic: str) -> pd.Series:
    return table["doubts"].map(lambda own: any(one["topic"] == topic for one in own))


def shared_doubts(request: ScreenRequest, table: pd.DataFrame) -> list[Doubt]:
    """Those that a flagged series has, or a good part of all."""
    notes: list[Doubt] = []
    for topic, text in _SHARED.items():
        has = _has_doubt(table, topic)
        if (has & (table["reject"] | (table["error"] != ""))).any() or has.mean() > 0.2:
            names = _listed(table["series"][has].tolist())
            text = f"{has.sum():,} of {len(table):,} series ({names}) {text}"
            offered, unused = remedies(table, topic)[:2], request.unused_sizes
            if topic == LikelyCounts.topic and unused and unused.is_usable:
                offered = [one | unused.doubt("signed-rank").remedies[0] for one in offered]
                text += f" {unused.text}."
            notes.append(SharedDoubt(text, topic, remedies=tuple(offered)))
    return notes


def is_notable(table: pd.DataFrame) -> pd.Series:
    is_odd = _has_doubt(table, LonePoints.topic) | _has_doubt(table, "stuck") | _is_short(table)
    return table["reject"] | _has_runs(table) | _misses_replicates(table) | is_odd


def remedies(table: pd.DataFrame, topic: str | None = None) -> list[Remedy]:
    """Those of the series' doubts, each once."""
    doubts = (one for every in table["doubts"] for one in every if topic in (None, one["topic"]))
    return list({repr(one["remedy"]): one["remedy"] for one in doubts if one["remedy"]}.values())


def _listed(names: list[Any]) -> str:
    more = f" and {counted(len(names) - 5, 'other')}" if len(names) > 5 else ""
    return ", ".join(printable(str(name)) for name in names[:5]) + more


def by_evidence(table: pd.DataFrame) -> pd.DataFrame:
    """The flagged series come first, and then those with a doubt."""
    table = table.sort_values(["pvalue", "statistic"], ascending=[True, False], kind="stable")
    ranks = 2 - table["reject"].astype(int) - is_notable(table).astype(int)
    return table.loc[ranks.sort_values(kind="stable").index]


def _size(found: dict[str, Any]) -> str:
    if "observed" in found:
        return events_text(found["observed"], found["expected"])
    size = found.get("offset", found.get("median_residual"))
    opening = "at least" if found.get("at_least") else "about"
    return f"{opening} {size_text(size)} {found['direction']}" if size else str(found["direction"])


def _in_words(cores: Records, excursions: Records, doubts: Records) -> str:
    phrases = [f"{_size(one)}, {span_text(one['core_start'], one['core_end'])}" for one in cores]
    phrases += [
        f"{_size(one)}, {span_text(one['start'], one['end'])} (not confirmed)" for one in excursions
    ]
    seen = [
        own["text"][0].lower() + own["text"][1:].split(". ")[0].removesuffix(".")
        for own in doubts
        if own["topic"] in (LonePoints.topic, "stuck")
    ]
    return "; ".join(phrases[:3] + [f"{len(phrases) - 3:,} more"] * (len(phrases) > 3) + seen)


def parameters(table: pd.DataFrame) -> pd.DataFrame:
    """A column for each parameter of the fits, under a name that no other column has."""
    fitted = pd.DataFrame(list(table["parameters"]), index=table.index)
    return fitted.rename(columns=lambda name: f"{name} (parameter)" if name in table else name)


def estimates(table: pd.DataFrame) -> pd.DataFrame:
    """The same columns as text, with the intervals."""

    def text(own: dict[str, float]) -> str:
        value, interval = estimate_texts(**own)
        return f"{value} ({interval})" if interval else value

    texts = [{name: text(own) for name, own in row.items()} for row in table["estimates"]]
    return pd.DataFrame(texts, table.index).set_axis(parameters(table).columns, axis=1).fillna("")


def _ends(table: pd.DataFrame) -> pd.DataFrame:
    ends = [
        {f"{name} {end}": own[end] for name, own in row.items() for end in ("lower", "upper")}
        for row in table["estimates"]
    ]
    return pd.DataFrame(ends, table.index)


def overview(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each series, with the number of its intervals, its findings in words, and
    its parameters."""
    fitted = parameters(table).join(_ends(table))
    findings = pd.array(
        list(map(_in_words, table["cores"], table["excursions"], table["doubts"])), "str"
    )
    table = (
        table.drop(columns=["doubts", "excursions", "parameters", "estimates", "cores"])
        .assign(findings=findings)
        .join(fitted)
    )
    return table.assign(series=table["series"].astype(str), intervals=table["intervals"].map(len))


def in_plain_words(table: pd.DataFrame) -> pd.DataFrame:
    """The overview for people, without the columns that say nothing."""
    own = overview(table)
    own = own.assign(reject=own["reject"].map({True: "yes", False: ""}))
    last = ["p_adjusted", "n", *(name for name in ("notes", "error") if any(own[name]))]
    before, after = (own[names].rename(columns=_HEADINGS) for names in (list(_HEADINGS)[:3], last))
    fitted = estimates(table).rename(columns=lambda name: name.removesuffix(" (parameter)"))
    return before.join(fitted.join(after, lsuffix=" (parameter)"), rsuffix=" (parameter)")


def intervals_text(request: ScreenRequest) -> str:
    percent = 100 * (1 - request.options["alpha"])
    return f"In brackets: each parameter's own {percent:.10g}% interval, if the model is right."


def screen_summary(request: ScreenRequest, table: pd.DataFrame) -> str:
    table = by_evidence(table)
    notes = (
        f"Note: {note.text} {with_flags(remedies_of(note), request)}"
        for note in (*shared_doubts(request, table), *request.notes)
    )
    lines = [" ".join(screen_verdict(request, table)), *(note.strip() for note in notes), ""]
    shown = overview(table).assign(**estimates(table)).head(max(10, is_notable(table).sum()))
    columns = shown[
        ["series", "n", "pvalue", "p_adjusted", "reject", *parameters(table), "findings"]
    ]
    lines.append(
        columns.assign(series=shown["series"].map(printable)).to_string(
            index=False, float_format="{:.3g}".format
        )
    )
    lines += [intervals_text(request)] * bool(parameters(table).size)
    if len(shown) < len(table):
        lines.append(f"... and {len(table) - len(shown):,} more; --out FILE.csv saves all.")
    for column in ("error", "notes"):
        groups = table[table[column] != ""].groupby(column, sort=False)["series"].agg(list)
        for text, names in groups.head(20).items():
            lines.append(f"{_listed(names)}: {text}")
    told = [one for note in shared_doubts(request, table) for one in remedies(table, note.topic)]
    untold = [one for one in remedies(table) if one not in told]
    return "\n".join([*lines, *(with_flags([one], request) for one in untold)])
