"""The EC50 of simulated triplicates, with a zero dose."""

import numpy as np

from mstest_core import Fitted, multiscale_test, save_figure

dose = np.repeat([0, *np.geomspace(0.01, 100, 9)], 3)
alive = 5 + 95 / (1 + dose / 0.8) + np.random.default_rng(0).normal(0, 3, len(dose))
result = multiscale_test(dose, alive, null=Fitted("4pl"), log_x=True, alpha=0.05)

print(result.estimates.loc["EC50"].round(2).to_dict())
save_figure(result, "doses.png", x_label="Dose (µM)", y_label="Alive (%)", width=12, height=9)
