"""Did a simulated monthly demand change under its yearly cycle, and when?"""

import numpy as np
import pandas as pd

from mstest_core import changes, save_figure

months = pd.Series(pd.date_range("2015-01", periods=120, freq="MS"), name="Month")
cycle, step = 10 * np.cos(2 * np.pi * months.dt.month / 12), 4 * (months >= "2021-03")
demand = (50 + cycle + step + np.random.default_rng(0).normal(0, 1.5, 120)).rename("Demand")

result = changes(months, demand)
print(result.headline)
save_figure(result, "change.png")
