"""The data sets that ship with the dashboard. `docs/dashboard.md` says how each file was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files

from mstest_core.curves.fitted import Fitted


@dataclass(frozen=True)
class Example:
    name: str  # in a URL
    file: str
    what_to_see: str
    source: str
    null: str | Fitted = "0"
    subject: str | None = None
    question: str = ""  # the key of its prompt, where the reference does not say
    options: Mapping[str, str] = field(default_factory=dict)  # of the test

    def data(self) -> bytes:
        return (files(__name__) / self.file).read_bytes()


_NILE = "Yearly flow at Aswan, from Cobb (1978), Biometrika 65. Public domain, via statsmodels."
_ENGEL = (
    "Engel's survey of Belgian households, as used by Koenker and Bassett (1982), "
    "Econometrica 50. Public domain, via statsmodels."
)

EXAMPLES = {
    "The Nile against 900": Example(
        "nile",
        "nile.csv",
        "The Nile ran above 900 until about 1898, and below it afterwards.",
        _NILE,
        null="900",
    ),
    "US real interest rate": Example(
        "interest",
        "interest.csv",
        "Mostly above zero, but below it in the 1970s. Slow swings count as deviations here; "
        "to treat them as noise, allow for correlation under More settings.",
        "Federal Reserve Bank of St. Louis (FRED), 1959 to 2009. Public domain, via statsmodels.",
    ),
    "Simulated bump and dip": Example(
        "bump",
        "simulated.csv",
        "The true curve has a bump from 0.10 to 0.40 and a dip from 0.63 to 0.87, under "
        "heavy-tailed noise.",
        "Simulated in the setting of Rohde (2008), section 4: 100 points, t₃ errors. "
        "The curve is our own.",
    ),
    "The Nile against a fitted constant": Example(
        "nile-constant",
        "nile.csv",
        "No one level fits the whole century: the flow dropped around 1898.",
        _NILE,
        null=Fitted("constant"),
    ),
    "When did the Nile change?": Example(
        "nile-changes",
        "nile.csv",
        "No reference is needed to see that the flow dropped in 1899.",
        _NILE,
        question="changes",
    ),
    "Engel's food budgets against a line": Example(
        "engel",
        "engel.csv",
        "The scatter grows with income, so the points are weighted. Without weights the few rich "
        "households steer the line.",
        _ENGEL,
        null=Fitted("linear"),
    ),
    "Knee angles in two groups (simulated)": Example(
        "knees",
        "knees.csv",
        "Simulated: twelve people in each group, over one stride. The injured bend the knee less "
        "from about 60 to 85% of it.",
        "Simulated. Each person has an offset and a smooth course of their own.",
        subject="Person",
        question="groups",
    ),
    "Infections per month (simulated)": Example(
        "infections",
        "infections.csv",
        "Simulated: a ward has two infections in 1,000 patient days, but twice as many from "
        "September 2021 to June 2022. It grew in 2023, and that alone is no finding.",
        "Simulated Poisson counts.",
        null="0.002",
        options={"method": "poisson", "exposure": "Patient days"},
    ),
    "Predicted risks (simulated)": Example(
        "risks",
        "risks.csv",
        "Simulated: the model is right for most people, but it underrates risks above 0.35.",
        "Simulated: 2,000 predictions, each with its outcome.",
        null="x",
    ),
}

_HOMES = "Simulated: 2,000 sales, with the held-out predictions of a linear model."
MODELS = {
    "Predicted house prices (simulated)": Example(
        "homes",
        "homes.csv",
        "Simulated: the model does not know that the largest homes fetch less than their area "
        "suggests, nor that a garden is worth more in the centre.",
        _HOMES,
        options={"held_out": "yes"},
    ),
    "Their 90% intervals": Example(
        "homes-intervals",
        "homes.csv",
        "Simulated: the intervals are equally wide for all homes, but dear ones vary more.",
        _HOMES,
        options={"held_out": "yes", "target": "intervals", "coverage": "90%"},
    ),
    "A regression that is fitted here": Example(
        "homes-fitted",
        "homes.csv",
        "Simulated: the same sales, without predictions. Add what is missing, step by step.",
        _HOMES,
        options={"y": "Price (k€)", "prediction": ""},
    ),
}

SURFACES = {
    "A 384-well plate (simulated)": Example(
        "plate",
        "plate.csv",
        "Simulated: every well should read 1, but the outer wells have evaporated and read high.",
        "Simulated, with t₃ errors.",
        null="1",
    ),
    "El Niño, year by month": Example(
        "elnino",
        "elnino.csv",
        "Sea temperature against a fitted yearly cycle. A warm month follows a warm month, so "
        "these errors are not independent: read the rectangles as a description, not as a test.",
        "Sea surface temperature in °C (Niño 1+2), NOAA, 1950 to 2010."
        " Public domain, via statsmodels.",
        null=Fitted("a + b*cos(pi*x1/6) + c*sin(pi*x1/6)"),
    ),
}

SERIES = {
    "Forty sensors (simulated)": Example(
        "sensors",
        "sensors.csv",
        "Simulated: each sensor should read zero. S07 drifts up, S19 dips for a while, and S33 has "
        "an offset.",
        "Simulated, with t₃ errors.",
    ),
}
