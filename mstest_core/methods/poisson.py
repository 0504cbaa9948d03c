"""Counts with no upper limit: decays, incidents, the bins of a histogram."""

from mstest_core.curves.count_laws import PoissonLaw
from mstest_core.methods.events import Events


class Poisson(Events):
    title = "Poisson likelihood-ratio test (with the scale penalty of Rohde, 2008)"
    law, laws = PoissonLaw(), ("Poisson", "negative binomial")
