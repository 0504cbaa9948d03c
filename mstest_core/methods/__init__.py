"""What is scored, a file each. `combinations.METHODS` lists those that a user can choose."""

from dataclasses import replace

from mstest_core.designs.building import MethodNeeds
from mstest_core.errors import InputError, quoted
from mstest_core.methods.base import Method
from mstest_core.methods.combined import Combined
from mstest_core.methods.events import Binomial, Events, Poisson
from mstest_core.methods.gaussian import Gaussian
from mstest_core.methods.means import GroupMeans, SubjectMeans
from mstest_core.methods.ranks import Sign, SignedRank
from mstest_core.options import Options
from mstest_core.sample.counts import Counting
from mstest_core.sample.inputs import name_of

STATISTICS: dict[str, type[Method]] = {
    "signed-rank": SignedRank,
    "combined": Combined,
    "sign": Sign,
    "gaussian": Gaussian,
    "poisson": Poisson,
    "binomial": Binomial,
    "subject-means": SubjectMeans,
    "group-means": GroupMeans,
}


def needs_of(options: Options) -> MethodNeeds:
    """Return what the chosen method asks of the rows and of a fit."""
    method = STATISTICS[options.method]
    needs = MethodNeeds(method.allows_skew, one_spread=not method.allows_outliers)
    if not issubclass(method, Events):
        return needs
    # Trials for a Poisson count are refused before its rows are. Blocks are refused later, in the
    # words for the shape.
    replace(options, block=1).resampling("curve")
    name = method.law.size
    if isinstance(sizes := getattr(options, name), str):
        raise InputError(f"Give the {name} as a number or as values, not as {quoted(sizes)}.")
    counting = Counting(method.law, sizes, bool(options.dispersion), name_of(sizes, name))
    return needs._replace(counting=counting)
