"""The paper's statistic: each sign times the local rank of its magnitude."""

from mstest_core.methods.base import Method


class SignedRank(Method):
    title = "signed-rank test (Rohde, 2008)"
    assumption = "symmetric about zero"
