"""Successes out of a number of trials, which is 1 for yes/no outcomes."""

from mstest_core.curves.count_laws import BinomialLaw
from mstest_core.methods.events import Events


class Binomial(Events):
    title = "binomial likelihood-ratio test (with the scale penalty of Rohde, 2008)"
    law, laws = BinomialLaw(), ("binomial", "beta-binomial")
