"""The headline of a model's check, and the paragraph for a methods section."""

from mstest_core.errors import counted
from mstest_core.labels import listed, percent, x_text
from mstest_core.questions.model_check.places import rows_text
from mstest_core.questions.model_check.words import TargetWords, words_for
from mstest_core.regression.check import ModelCheck
from mstest_core.regression.findings import Finding
from mstest_core.regression.panels import Panel
from mstest_core.regression.testing import SHARE_OF_PAIRS
from mstest_core.report.base import Verdict
from mstest_core.version import __version__

_FEW = 100  # rows
_SECOND_LOOK = "Terms were added after seeing these data, so p is only a guide."


def verdict(check: ModelCheck) -> Verdict:
    words, regression = words_for(check), check.rows.regression
    found = _wrong(check, words) if check.reject else _not_found_wrong(check, words)
    headline = found.headline
    if regression and regression.terms:
        return found._replace(
            headline=f"Second look: {headline}", background=f"{_SECOND_LOOK} {found.background}"
        )
    return found._replace(headline=headline[0].upper() + headline[1:])


def _place(finding: Finding) -> str:
    return "overall" if finding.is_everywhere else f"for {rows_text(finding)}"


def _beyond(check: ModelCheck) -> str:
    tolerance = check.options.tolerance
    if tolerance is None:
        return ""
    return x_text(tolerance) if isinstance(tolerance, str | float) else "the tolerance"


def searched(check: ModelCheck) -> str:
    """Return words such as "6 predictors and their pairs"."""
    if not (count := len(check.rows.predictors)):
        return "the prediction"
    return counted(count, "predictor") + (" and their pairs" if count > 2 else "")


def _not_found_wrong(check: ModelCheck, words: TargetWords) -> Verdict:
    off = f"off by more than {_beyond(check)}" if _beyond(check) else "wrong"
    limit = "A small fault may be there all the same."
    if len(check.rows) < _FEW:
        limit = f"With {len(check.rows)} rows, only a large fault could show."
    return Verdict(
        f"no place was found where {words.subject} is {off}, along {searched(check)} "
        f"(p = {check.pvalue:.2g}).",
        f"{limit} This says nothing of how precise the model is.",
    )


def _wrong(check: ModelCheck, words: TargetWords) -> Verdict:
    (cause, (first, *rest)), *others = check.findings.items()
    opening = "weak evidence: " if first.is_weak else ""
    headline = (
        f"{opening}{words.subject} {words.claim(first, _place(first))} "
        f"({_extent(first, check)}; p = {first.pvalue:.2g})."
    )
    lines = [_on_the_rest(first, rest, words, 1 if others else 2)]
    if cause.is_pair:
        lines.append("That is an interaction: neither explains it alone.")
    lines.append(_on_other_causes(others, words))
    if side := check.side_of_the_rest:
        offset = check.target.centre(check.target.shown[check.outside])[0]
        lines.append(words.on_the_rest(side, offset))
    if check.rows.regression and cause.predictors[0] is check.rows.prediction:
        lines.append("That hints at an interaction, or at an outcome that needs another scale.")
    if echoes := [panel.name for panel in check.echoes_of(cause)]:
        lines.append(f"What shows along {_some(echoes)} may be just an echo.")
    tolerance = f", by more than {_beyond(check)}" if _beyond(check) else ""
    return Verdict(
        headline,
        " ".join(filter(None, lines)) or "Nothing else stands out.",
        f"With {'' if check.is_exact else 'about '}{percent(check.alpha)} confidence, for all at "
        f"once, it is off somewhere among the rows of each finding{tolerance}. Which predictor is "
        "the cause is a best guess, and sizes that were picked out tend to be overstated.",
    )


def _some(names: list[str]) -> str:
    return listed(names if len(names) <= 3 else [*names[:2], f"{len(names) - 2} more"])


def _extent(finding: Finding, check: ModelCheck) -> str:
    rows, subjects = counted(finding.n_points, "row"), check.rows.subjects
    if subjects is None:
        return rows
    return f"{rows} of {counted(len(set(subjects[finding.inside].tolist())), 'subject')}"


def _on_other_causes(others: list[tuple[Panel, list[Finding]]], words: TargetWords) -> str:
    """Return a sentence with the next cause's first finding, and the names of any further ones."""
    if not others:
        return ""
    second, names = others[0][1][0], [_name(panel, found[0]) for panel, found in others[1:]]
    verb = "may be" if second.is_weak else "is"
    more = f", and off along {_some(names)}" if names else ""
    return f"Apart from that, it {verb} {words.fault(second)} {_place(second)}{more}."


def _name(panel: Panel, finding: Finding) -> str:
    name = " × ".join(predictor.name for predictor in panel.predictors)
    return f"perhaps {name}" if finding.is_weak else name


def _on_the_rest(first: Finding, rest: list[Finding], words: TargetWords, most: int) -> str:
    """Return a sentence on the cause's next findings, but for those that adjoin the first."""

    def adjoins(finding: Finding) -> bool:
        runs = zip(finding.sides, first.sides, strict=True)
        gaps = (max(a.start - b.end, b.start - a.end) for a, b in runs if a.category is None)
        is_along = any(side.category is None for side in first.sides)
        return finding.side == first.side and is_along and all(gap <= 2 for gap in gaps)

    told = [finding for finding in rest if not (finding.is_weak or adjoins(finding))][:most]
    places: dict[str, list[str]] = {}
    for finding in told:
        places.setdefault(words.fault(finding), []).append(_place(finding))
    parts = [f"{fault} {', and '.join(some)}" for fault, some in places.items()]
    also = "also " if told and words.fault(told[0]) == words.fault(first) else ""
    return f"It is {also}{', and '.join(parts)}." if parts else ""


def methods_paragraph(check: ModelCheck) -> str:
    words, rows, options = words_for(check), check.rows, check.options
    draws = words.draws if rows.subjects is None else "resamples of whole subjects"
    has_pairs = True in check.outcome.calibrations
    sentences = [
        f"The residuals of {words.subject} (n = {len(rows):,}) were searched with mstest "
        f"{__version__}, over intervals of all lengths and the categories of {searched(check)}.",
        f"One multiscale maximum was calibrated at α = {check.alpha:g} on {options.n_resamples:,} "
        f"{draws} (seed {options.seed}){', each refitted' if rows.regression else ''}.",
        f"The pairs were given {SHARE_OF_PAIRS:.0%} of α." if has_pairs else "",
        f"Deviations up to {_beyond(check)} were tolerated." if _beyond(check) else "",
        _SECOND_LOOK if rows.regression and rows.regression.terms else "",
    ]
    return " ".join(filter(None, sentences))
