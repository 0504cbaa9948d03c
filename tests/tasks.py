"""The files of the eight ordinary tasks. All are simulated."""

import numpy as np
import pandas as pd


def _csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False, float_format="%.5g")


def lake():
    """A level that rises by 0.6 in July 2012."""
    days, rng = pd.date_range("2008", "2016", freq="SMS"), np.random.default_rng(0)
    level = 176.3 + 0.6 * (days >= "2012-07") + rng.normal(0, 0.15, len(days))
    return _csv(year=days.year, month=days.month, day=days.day, level=level)


def two_arms():
    """The treated are 3 higher from week 8 on."""
    week, rng = np.tile(np.arange(12), 20), np.random.default_rng(0)
    person = np.arange(240) // 12
    weight = 60 + week / 2 + rng.normal(0, 0.7, 20)[person] + rng.normal(0, 0.5, 240)
    arm = np.where(person < 10, "placebo", "drug")
    return _csv(
        patient=person, arm=arm, week=week, weight=weight + 3 * (person >= 10) * (week >= 8)
    )


def accidents():
    """3 a year, and 1 from 1990 on."""
    year = np.arange(1940, 2025)
    return _csv(year=year, accidents=np.random.default_rng(0).poisson(np.where(year < 1990, 3, 1)))


def _wells():
    """The last two columns are high, and C4 is far too low."""
    values = np.random.default_rng(0).normal(1, 0.03, (8, 12))
    values[:, 10:] += 0.15
    values[2, 3] = 0.3
    return pd.DataFrame(values, list("ABCDEFGH"), range(1, 13)).round(3)


def plate():
    return _wells().to_csv()


def well_list():
    wells = _wells().stack()
    return _csv(Well=[f"{row}{column:02}" for row, column in wells.index], OD=wells.to_numpy())


def sensors():
    """A shared daily cycle and an offset each. T07 drifts, and T19 is off for 14 readings."""
    hours, rng = np.arange(150), np.random.default_rng(0)
    values = 21 + 2 * np.sin(hours / 3.8)[:, None] + rng.normal(0, 0.5, 40)
    values = values + rng.normal(0, 0.1, values.shape)
    values[:, 6] += np.maximum(hours - 100, 0) / 100
    values[60:74, 18] -= 1
    return _csv(hour=hours, **{f"T{i + 1:02}": own for i, own in enumerate(values.T)})
