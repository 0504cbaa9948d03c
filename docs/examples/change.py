"""Did the Nile's flow change, and when?"""

from importlib.resources import files

from mstest_core import Fitted, multiscale_test, read_table, save_figure

nile = read_table((files("mstest_core.examples") / "nile.csv").read_bytes())
result = multiscale_test(nile["Year"], nile["Flow (10⁸ m³)"], null=Fitted("constant"))

# The change pulls the fitted level. Fit it again where it holds.
holding = result.localize() or result
print(f"p = {result.pvalue}; set aside: {holding.set_aside}")
save_figure(holding, "change.png", running_median=True)
