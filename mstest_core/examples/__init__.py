"""The data sets that ship with the dashboard. `docs/examples.md` says how each file was made."""

from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class Example:
    file: str
    what_to_see: str
    source: str
    null: str = "0"

    def data(self) -> bytes:
        return (files(__name__) / self.file).read_bytes()


_NILE = "Yearly flow at Aswan, from Cobb (1978), Biometrika 65. Public domain, via statsmodels."
_ENGEL = (
    "Engel's survey of Belgian households, as used by Koenker and Bassett (1982), "
    "Econometrica 50. Public domain, via statsmodels."
)

EXAMPLES = {
    "The Nile against 900": Example(
        "nile.csv",
        "The Nile ran above 900 until about 1898, and below it afterwards.",
        _NILE,
        null="900",
    ),
    "US real interest rate": Example(
        "interest.csv",
        "Mostly above zero, but below it in the 1970s. Neighbouring quarters move together, "
        "which overstates the evidence.",
        "Federal Reserve Bank of St. Louis (FRED), 1959 to 2009. Public domain, via statsmodels.",
    ),
    "Simulated bump and dip": Example(
        "simulated.csv",
        "The true curve has a bump from 0.10 to 0.40 and a dip from 0.63 to 0.87, under "
        "heavy-tailed noise.",
        "Simulated in the setting of Rohde (2008), section 4: 100 points, t₃ errors. "
        "The curve is our own.",
    ),
    "Engel's food budgets": Example(
        "engel.csv",
        "Most households spent more than half their income on food. The scatter widens with "
        "income, which the test allows.",
        _ENGEL,
        null="x/2",
    ),
}
