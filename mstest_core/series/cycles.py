"""Cycles: proposed by the calendar or the periodogram, confirmed if they repeat, and estimated."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mstest_core.arrays import Floats, Ints
from mstest_core.series.smoothing import (
    capped,
    running_maximum,
    running_mean,
    running_median,
    size_of,
)
from mstest_core.series.timeline import Timeline

_LEVEL = 0.002  # about the chance that a period which is proposed is confirmed wrongly
_USUAL_PERIODS = (4.0, 7.0, 12.0, 24.0, 52.0)
_MOST_PHASES, _MOST_HARMONICS, _TESTED_HARMONICS = 400, 30, 6
_LEFT = 0.15  # the share of the variance that a dominant cycle may leave
_FEW_TURNS, _LEFT_IF_IT_REPEATS = 3.5, 0.5
_FEWEST_POINTS = 12
_MOST_TURNS = 20  # of a usual period; more would show in the periodogram


class Proposal(NamedTuple):
    period: float  # in ticks
    name: str = ""  # such as "yearly"
    among: float = 1  # so many periods were tried to arrive at it
    fewest_turns: int = 2


@dataclass(frozen=True, eq=False)
class Cycle:
    period: float
    name: str
    values: Floats  # at each point, around zero
    n_harmonics: int

    @property
    def swing(self) -> float:
        """Half the distance from its lowest to its highest value."""
        return float(np.ptp(self.values)) / 2

    def text(self, swing: str) -> str:
        """Return words such as "a yearly cycle of ±10"."""
        if self.name:
            return f"a {self.name} cycle of ±{swing}"
        return f"a cycle of ±{swing} every {round(self.period, 1):,.10g} points"


@dataclass(frozen=True, eq=False)
class Seasons:
    """The cycles of a series, the strongest first. They may be those of its logarithm."""

    cycles: tuple[Cycle, ...] = ()
    in_logs: bool = False

    @property
    def total(self) -> Floats | float:
        return sum((cycle.values for cycle in self.cycles), 0.0)


def seasons_of(
    y: Floats, timeline: Timeline, period: float | str | None, has_logs: bool = False
) -> Seasons:
    """Return the cycle of this period, none, or for "auto" those that are found.

    If the readings have logarithms, and these leave less, the cycles are theirs.
    """
    if period is None or not np.ptp(y):
        return Seasons()
    if isinstance(period, str):
        proposals = _confirmed(y, timeline)
    else:
        names = (name for name, ticks in timeline.calendar.items() if abs(ticks - period) < 0.01)
        proposals = [Proposal(period, next(names, ""))]
    if not proposals:
        return Seasons()
    cycles, noise = _fitted(y, timeline.clock, proposals)
    if has_logs and noise > 1e-6 * np.ptp(y):
        of_logs, relative_noise = _fitted(np.log(y), timeline.clock, proposals)
        if relative_noise * np.exp(np.log(y).mean()) < noise * np.exp(-2 / len(y)):
            return Seasons(of_logs, in_logs=True)
    return Seasons(cycles)


def harmonics_of(clock: Floats, period: float, count: int) -> Floats:
    """Return a cosine and a sine for each harmonic, as columns."""
    angles = 2 * np.pi / period * np.outer(clock, np.arange(1, count + 1))
    return np.hstack([np.cos(angles), np.sin(angles)])


def _confirmed(y: Floats, timeline: Timeline) -> list[Proposal]:
    """Return the periods that repeat, each after the earlier ones were taken out.

    The periodogram is asked only if the calendar has none, and the usual periods only without one.
    """
    if len(y) < _FEWEST_POINTS:
        return []
    clock, found = timeline.clock, list[Proposal]()
    for name, period in timeline.calendar.items():
        if _is_new(y, clock, found, proposal := Proposal(period, name)):
            found.append(proposal)
    if found:
        return found
    usual = (period for period in _USUAL_PERIODS if len(y) <= _MOST_TURNS * period)
    guesses = [] if timeline.calendar else [Proposal(p, among=3, fewest_turns=3) for p in usual]
    for proposal in (*_peaks(y, clock), *guesses):
        if any(_holds(one, proposal) for one in found) or not _is_new(y, clock, found, proposal):
            continue
        if _is_worth_naming(
            _without(found, y, clock), clock, proposal, is_a_guess=proposal in guesses
        ):
            found = [one for one in found if not _holds(proposal, one)] + [proposal]
    return found


def _without(found: list[Proposal], y: Floats, clock: Floats) -> Floats:
    return y - Seasons(_fitted(y, clock, found)[0]).total if found else y


def _is_new(y: Floats, clock: Floats, found: list[Proposal], proposal: Proposal) -> bool:
    """Return whether this period repeats in what those that were found leave."""
    rest = _without(found, y, clock)
    if np.diff(rest).std() <= 1e-3 * np.diff(y).std():
        return False
    if not _repeats(rest, clock, proposal):
        return bool(proposal.name) and _share_left(rest, clock, proposal.period) < _LEFT
    if clock[-1] > _FEW_TURNS * proposal.period:
        return True
    is_a_step = _share_left(rest, clock, proposal.period) > _LEFT_IF_IT_REPEATS
    return not is_a_step  # between two or three turns, one can pass for a slope and a sawtooth


def _is_worth_naming(y: Floats, clock: Floats, proposal: Proposal, is_a_guess: bool) -> bool:
    """Return whether a period that no calendar suggests is more than the treads of a staircase.

    A mere guess must also stand out of the noise.
    """
    (cycle,), noise = _fitted(y, clock, [proposal])
    climb = abs(np.polyfit(clock, y, 1)[0]) * proposal.period
    return bool(cycle.swing > max(0.75 * climb, noise if is_a_guess else 0))


def _holds(longer: Proposal, shorter: Proposal) -> bool:
    """Return whether the shorter period is among the harmonics that the longer can be given."""
    times = longer.period / shorter.period
    return abs(times - round(times)) < 0.03 * times and longer.period <= 2 * _MOST_HARMONICS


def _peaks(y: Floats, clock: Floats) -> list[Proposal]:
    """Return the strongest period that stands far out of the periodogram, and the longest.

    The periodogram is that of the differences, in which a step or a trend is slight.
    """
    if not 30 <= clock[-1] < 4 * len(y):
        return []
    steps = np.diff(np.interp(np.arange(int(clock[-1]) + 1), clock, y))
    n = len(steps)
    finer = 16 if n < 20_000 else 4
    power = np.abs(np.fft.rfft(steps - steps.mean(), finer * n)) ** 2
    turns = np.arange(len(power)) / finer
    background = np.interp(turns, turns[::finer], running_median(power[::finer], 21))
    is_peak = (power == running_maximum(power, 4 * finer + 1)) & (turns >= 4.5)
    is_peak &= power > 1.5 * np.log2(n) * background + 1e-9 * power.max()
    if not is_peak.any():
        return []
    turns = turns[is_peak]
    sizes = power[is_peak] / np.sin(np.pi * turns / n) ** 2  # as in the series itself
    strongest, slowest = turns[sizes.argmax()], turns[sizes > sizes.max() / 50][0]
    periods = [_whole_if_near(n / strongest, n)]
    if abs(strongest / (times := round(strongest / slowest)) - slowest) < 0.5:
        periods.append(_whole_if_near(periods[0] * times, n))
    else:
        periods.append(_whole_if_near(n / slowest, n))
    return [Proposal(period, among=4 * n, fewest_turns=5) for period in dict.fromkeys(periods)]


def _whole_if_near(period: float, n: int) -> float:
    """Return the nearest whole period, unless that would slip by a sixth of a turn in n ticks."""
    return float(round(period) if abs(n / round(period) - n / period) < 1 / 6 else period)


def _repeats(y: Floats, clock: Floats, proposal: Proposal) -> bool:
    """Return whether the turns of this period agree in their shape, beyond chance.

    For each harmonic, every turn gives one complex coefficient. Without a cycle these point in
    random directions, however correlated the errors are, and a step touches only one of them. The
    share R of their power that lies in their mean then exceeds r with chance (1 - r)^(turns - 1).
    """
    period = proposal.period
    if clock[-1] + 1 < 0.95 * proposal.fewest_turns * period:
        return False
    turn = np.unique(np.floor((clock + 0.5) / period), return_inverse=True)[1]
    counts = np.bincount(turn)
    is_full = counts >= 0.7 * np.quantile(counts, 0.75)
    if is_full.sum() < proposal.fewest_turns or counts.max() < 2:
        return False
    rest = capped(y - _trend(y, int(np.median(counts[is_full]))))
    rest = rest - (np.bincount(turn, rest) / counts)[turn]
    log_chances = []
    for harmonic in range(1, int(min(max(counts.max() // 2, 1), _TESTED_HARMONICS)) + 1):
        waves = harmonics_of(clock, period / harmonic, 1)
        parts = np.array([np.bincount(turn, rest * wave) / counts for wave in waves.T])[:, is_full]
        if (power := np.sum(parts**2)) > 1e-12 * np.mean(rest**2):
            share = np.sum(parts.sum(axis=1) ** 2) / power / is_full.sum()
            freedom = (is_full.sum() - 1) / (2 if 2 * harmonic == period else 1)
            log_chances.append(freedom * np.log(max(1 - share, 1e-12)))
    if not log_chances:
        return False
    return bool(min(np.exp(log_chances[0]), _combined(log_chances)) < _LEVEL / proposal.among)


def _combined(log_chances: list[float]) -> float:
    """Return Fisher's combination of independent p-values, which are given as logarithms.

    Every run along a time looks for a cycle, so this must not load scipy.
    """
    total = -sum(log_chances)
    return math.exp(-total) * sum(total**k / math.factorial(k) for k in range(len(log_chances)))


def _share_left(y: Floats, clock: Floats, period: float) -> float:
    """Return what a smooth cycle leaves of what a line and one step leave; NaN if it cannot tell.

    Few turns, or turns with gaps, are too few to compare. This is judged on the means of twelfths
    of a turn, in which white noise hardly counts.
    """
    parts = np.unique(np.floor((clock + 0.5) * 12 / period), return_inverse=True)[1]
    counts = np.bincount(parts)
    if len(counts) < 20 or not 1.9 * period <= clock[-1] + 1 <= 8 * period:
        return math.nan
    times, means = np.bincount(parts, clock) / counts, np.bincount(parts, y) / counts

    def least_misfit(*columns: Floats) -> float:
        steps = (np.column_stack([times, times > cut, times >= 0, *columns]) for cut in times)
        return min(np.sum((means - one @ np.linalg.lstsq(one, means)[0]) ** 2) for one in steps)

    return float(least_misfit(harmonics_of(times, period, 2)) / (least_misfit() or math.nan))


def _trend(y: Floats, width: int, by_means: bool = False) -> Floats:
    """Return the level under a cycle of so many points, with each end's slope carried on."""
    width = max(width, 5)
    trend = running_mean(y, width) if by_means else running_median(y, width)
    if len(y) > 3 * (half := width // 2):
        for part in (trend, trend[::-1]):
            slope = (part[min(3 * half, len(y) - half - 1)] - part[half]) / (2 * half)
            part[:half] = part[half] + slope * np.arange(-half, 0)
    return np.asarray(trend)


def _fitted(y: Floats, clock: Floats, proposals: list[Proposal]) -> tuple[tuple[Cycle, ...], float]:
    """Return the cycles, the strongest first, and the mean size of what they and the level leave.

    Level and cycles are estimated in turn, since each is easier to see without the other. The first
    level is a mean over whole turns, which holds nothing of the cycle. Then medians follow steps.
    """
    longest = max(proposal.period for proposal in proposals)
    per_turn = max(longest * min(len(y) / (clock[-1] + 1), 1), 1)
    width = round(per_turn * np.ceil(9 / per_turn))
    cycles: dict[Proposal, Cycle] = {}
    for _ in range(4):
        rest = y - Seasons(tuple(cycles.values())).total
        rest = rest - _trend(rest, width, by_means=not cycles)
        for proposal in proposals:
            before = cycles[proposal].values if proposal in cycles else np.zeros(len(y))
            cycles[proposal] = _cycle(before + capped(rest), clock, proposal)
            rest = rest + before - cycles[proposal].values
    by_strength = sorted(cycles.values(), key=lambda cycle: -cycle.values.std())
    return tuple(by_strength), float(np.abs(rest).mean())


def _cycle(y: Floats, clock: Floats, proposal: Proposal) -> Cycle:
    """Return the smooth curve through the phases' means, with as many harmonics as pay."""
    phases, middles = _phases(clock, proposal.period)
    counts = np.bincount(phases)
    means, weights = np.bincount(phases, y) / counts, np.sqrt(counts)
    most = max(min(len(counts) // 2, _MOST_HARMONICS), 1)
    freedom = max(len(y) - len(counts), 1)
    noise = np.sum((y - means[phases]) ** 2) / freedom if freedom > 5 else size_of(np.diff(y)) ** 2
    fits = []
    for count in range(1, most + 1):
        waves = np.column_stack([harmonics_of(middles, proposal.period, count), counts > 0])
        curve = waves @ np.linalg.lstsq(waves * weights[:, None], means * weights, rcond=1e-6)[0]
        fits.append((counts @ (means - curve) ** 2 + 5 * count * noise, count, curve))
    _, count, curve = min(fits, key=lambda fit: fit[0])
    return Cycle(proposal.period, proposal.name, (curve - curve.mean())[phases], count)


def _phases(clock: Floats, period: float) -> tuple[Ints, Floats]:
    """Return the number of each point's phase, and where in a turn each such phase lies."""
    is_whole = period % 1 == 0 and not (clock % 1).any()
    count = int(period) if is_whole and period <= _MOST_PHASES else _MOST_PHASES
    used, phases = np.unique(np.round(clock / period * count) % count, return_inverse=True)
    return phases, used * period / count
