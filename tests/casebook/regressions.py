"""Models of real tables, and what they are known to lack."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from tests.casebook.case import Case
from tests.casebook.classical import mean_of, term
from tests.casebook.facts import Cause, Says, Wrong

GRADES = ["cut", "color", "clarity"]


def in_logs(stones):
    return stones.assign(log_price=np.log(stones["price"]), log_carat=np.log(stones["carat"]))


def against_a_power_law(stones):
    stones = in_logs(stones)
    line = np.polyfit(stones["log_carat"], stones["log_price"], 1)
    return stones.assign(predicted=np.polyval(line, stones["log_carat"]))


def boosted_without_clarity(stones):
    """Return every tenth stone, with the predictions of a model that has seen the others."""
    stones = in_logs(stones).astype(dict.fromkeys(GRADES, "category"))
    held_out, given = stones[::10], ["carat", "cut", "color"]
    rest = stones.drop(held_out.index)
    model = HistGradientBoostingRegressor(random_state=0).fit(rest[given], rest["log_price"])
    kept = held_out[["log_price", "carat", "depth", "table", *GRADES]]
    return kept.assign(predicted=model.predict(held_out[given]))


def with_even_intervals(workers):
    """Return half of the workers, with normal 90% intervals from a line through the others."""
    seen, held_out = workers[::2], workers[1::2][["wage", "age", "education", "jobclass"]]
    line = np.polyfit(seen["age"], seen["wage"], 1)
    reach = 1.645 * np.std(seen["wage"] - np.polyval(line, seen["age"]))
    middle = np.polyval(line, held_out["age"])
    is_above = 1 * (held_out["wage"] > middle + reach)
    return held_out.assign(lower=middle - reach, upper=middle + reach, is_above=is_above)


def with_lives(passengers):
    return passengers.assign(lived=1 * (passengers["survived"] == "yes"))


ADVANCED = "education == '5. Advanced Degree'"
ABOARD = "--predictors sex,passengerClass,age"

# fmt: off
REGRESSIONS = [
    Case("Fuel economy bends with horsepower", "ISLR/Auto",
         "check --y mpg --predictors horsepower,year,origin",
         [Cause("horsepower"), Wrong("horsepower", 200, 1, 8), Wrong("horsepower", 115, -4, -1)],
         term("mpg ~ horsepower + I(horsepower ** 2) + year + origin", "**"), True, (0, 0.01)),
    Case("The young earn less than a line in age says", "ISLR/Wage", "check --y logwage",
         [Cause("age"), Wrong("age", 20, -0.3, -0.05), Wrong("age", 42, 0.01, 0.1)],
         term("logwage ~ age + I(age ** 2) + education + maritl", "**"), True, (-0.001, 0)),
    Case("The largest diamonds cost less than a power law says", "ggplot2/diamonds",
         "check --y log_price --predictors carat,depth,table",
         [Cause("carat"), Wrong("carat", 3.5, -1.2, -0.3),
          Says("^The model .* too high .* or more")],
         mean_of("log_price - predicted", "carat >= 3"), True, (-1.2, -0.3), against_a_power_law),
    Case("Class mattered more for women on the Titanic", "carData/TitanicSurvival",
         f"check --y survived {ABOARD}",
         [Cause("sex", "passengerClass"),
          Says("too high for sex = female and passengerClass = 3rd")],
         term("lived ~ sex * passengerClass", "male]:passengerClass[T.3rd"), True, (0.15, 0.45),
         with_lives),
    Case("A boosted model that never saw clarity is wrong along it", "ggplot2/diamonds",
         "check --y log_price --held-out yes",
         [Cause("clarity"), Wrong("clarity", "I1", -0.9, -0.4), Wrong("clarity", "IF", 0.15, 0.5)],
         mean_of("log_price - predicted", "clarity == 'I1'"), True, (-0.9, -0.4),
         boosted_without_clarity),
    Case("Intervals of one width miss high earners, at their upper end", "ISLR/Wage",
         "check --y wage --coverage 0.9 --predictors age,education,jobclass",
         [Cause("education"), Says(r"holds only \d+% for education = 5. Adv.* above it and")],
         mean_of("is_above - 0.1", ADVANCED), True, (0.05, 0.3), with_even_intervals),
]
# fmt: on
