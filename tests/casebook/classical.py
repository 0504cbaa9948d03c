"""Classical tests from scipy and statsmodels, which confirm each case without mstest.

Each function returns a check. That takes the case's table, and gives a p-value and a size.
"""

import numpy as np
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import optimize, stats


def term(formula, name, lags=0, cluster=None):
    """Test one coefficient, with errors that allow for uneven spread, lags or clusters."""

    def check(table):
        table = table.dropna(subset=[formula.split()[0]])
        errors = {"cov_type": "HC3"}
        if lags:
            errors = {"cov_type": "HAC", "cov_kwds": {"maxlags": lags}}
        if cluster:
            errors = {"cov_type": "cluster", "cov_kwds": {"groups": table[cluster].factorize()[0]}}
        fit = smf.ols(formula, table).fit(**errors, use_t=True)
        label = next(label for label in fit.params.index if name in label)
        return fit.pvalues[label], fit.params[label]

    return check


def straight(x, y):
    """Test a square term beside a robust line. The size is the line's slope."""

    def check(table):
        bent = smf.rlm(f"{y} ~ {x} + I({x} ** 2)", table).fit()
        return bent.pvalues.iloc[-1], smf.rlm(f"{y} ~ {x}", table).fit().params[x]

    return check


def mean_of(y, rows):
    """Test the mean of the rows that a query selects against zero."""

    def check(table):
        values = table.query(rows).eval(y).dropna()
        return stats.ttest_1samp(values, 0).pvalue, values.mean()

    return check


def welch(y, first, second):
    """Test the mean of the second query's rows against that of the first's."""

    def check(table):
        before, after = (table.query(rows)[y].dropna() for rows in (first, second))
        return stats.ttest_ind(after, before, equal_var=False).pvalue, after.mean() - before.mean()

    return check


def rate_change(events, rows, size=None, family=sm.families.Poisson):
    """Test the rate of the rows that a query selects against the rest's, allowing extra spread."""

    def check(table):
        inside = table.eval(rows).astype(float)
        sizes = table[size] if size else np.ones(len(table))
        rates = table[events] / sizes
        fit = sm.GLM(rates, sm.add_constant(inside), family(), var_weights=sizes).fit(scale="X2")
        rest, chosen = fit.predict([[1, 0], [1, 1]])
        return fit.pvalues.iloc[1], chosen - rest

    return check


def curve(function, x, y, start):
    """Test a least-squares curve by a cubic in the ranks of x through its residuals.

    The size is the curve's first parameter.
    """

    def check(table):
        found = optimize.curve_fit(function, table[x], table[y], start)[0]
        residuals = table[y] - function(table[x], *found)
        cubic = sm.OLS(residuals, np.vander(stats.rankdata(table[x]), 4)).fit()
        return cubic.f_pvalue, found[0]

    return check


def logistic(x, events, trials=None):
    """Test a square term in a logistic regression. The size is the x of a probability of half."""

    def check(table):
        sizes = table[trials] if trials else np.ones(len(table))
        line, bent = (
            sm.GLM(
                table[events] / sizes,
                np.vander(table[x], terms),
                sm.families.Binomial(),
                var_weights=sizes,
            ).fit()
            for terms in (2, 3)
        )
        return bent.pvalues.iloc[0], -line.params.iloc[1] / line.params.iloc[0]

    return check
