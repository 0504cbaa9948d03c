"""The methods for counts. They score the signed root of the likelihood ratio."""

from typing import ClassVar

import numpy as np

from mstest_core.arrays import Floats
from mstest_core.curves.count_laws import BinomialLaw, CountLaw, PoissonLaw
from mstest_core.designs.base import Design
from mstest_core.designs.counts import Counts
from mstest_core.errors import InputError
from mstest_core.methods.base import Method
from mstest_core.options import Options
from mstest_core.sample.residuals import Residuals
from mstest_core.scan import likelihood
from mstest_core.scan.draws import Draws
from mstest_core.scan.interface import Scan
from mstest_core.scan.planner import Scanner
from mstest_core.scan.pool import Progress


class Events(Method):
    law: ClassVar[CountLaw]
    laws: ClassVar[tuple[str, str]]  # its name, and that of the law with extra spread
    allows_skew, is_ranked = True, False

    def __init__(self, design: Design, options: Options) -> None:
        super().__init__(design, options)
        if not isinstance(design, Counts):
            raise InputError(
                f"The {options.method} method tests counts against a reference. To compare two "
                "groups, leave out the method: differences between paired counts are symmetric."
            )
        self.counts = design.residuals
        self.assumption = self.laws[self.counts.inflation is not None]

    def scan(self, scanner: Scanner, r: Residuals, draws: Draws, progress: Progress) -> list[Scan]:
        """Return what was observed. Resamples are whole new samples, for `largest`."""
        counts = self.counts
        statistics = likelihood.statistics(counts.tally(counts.y, counts.rates), scanner.family)
        return [scanner.clipped(Scan(statistics * (counts.side or 1), np.empty(0)))]

    def prepare(self, scanner: Scanner) -> object:
        return scanner.family.strips

    def largest(self, scanner: Scanner, events: Floats, seen: Floats | None = None) -> Floats:
        """Return T_n of each row.

        A fit is made again, to the row of `seen`; infinite where it fails.
        """
        r = self.counts
        if not r.fit:
            return likelihood.maxima(r.tally(events, r.rates), scanner.family, r.side)
        _, rates, settled = r.fit.again((events if seen is None else seen) / r.sizes)
        maxima = likelihood.maxima(r.tally(events, rates), scanner.family, r.side)
        return np.where(settled, maxima, np.inf)


class Poisson(Events):
    """Counts with no upper limit: decays, incidents, the bins of a histogram."""

    title = "Poisson likelihood-ratio test (with the scale penalty of Rohde, 2008)"
    law, laws = PoissonLaw(), ("Poisson", "negative binomial")


class Binomial(Events):
    """Successes out of a number of trials, which is 1 for yes/no outcomes."""

    title = "binomial likelihood-ratio test (with the scale penalty of Rohde, 2008)"
    law, laws = BinomialLaw(), ("binomial", "beta-binomial")
