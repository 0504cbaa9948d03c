"""Real series, and what is known to have happened to them."""

import numpy as np
import pandas as pd

from tests.casebook.case import Case
from tests.casebook.classical import rate_change, term, welch
from tests.casebook.facts import Cycle, Effect, Moves, Nothing, Says, StepAt


def daily_returns(table):
    returns = 100 * np.log(table["DAX"]).diff()
    return pd.DataFrame({"day": range(len(table)), "change": returns, "size": returns.abs()})[1:]


def yearly_disasters(table):
    years = table["date"].astype(int).value_counts().reindex(range(1851, 1963), fill_value=0)
    return pd.DataFrame({"year": years.index, "disasters": years.to_numpy()})


MONTHS = "C(round(12 * time) % 12)"
PLAIN = "changes --x time --y value"

# fmt: off
SERIES = [
    Case("The temperature record rises", "dslabs/temp_carbon", "changes --x year --y temp_anomaly",
         [Moves(1970, 2018, 0.6, 1.1), Says("rose")],
         term("temp_anomaly ~ year", "year", lags=10), True, (0.005, 0.01)),
    Case("Deaths fell when the seat-belt law came in", "datasets/UKDriverDeaths", PLAIN,
         [StepAt(1983.083, -450, -200), Cycle(12)],
         term(f"value ~ I(time > 1983.05) + {MONTHS}", "time >", lags=12), True, (-500, -200)),
    Case("The seat-belt law saved about a fifth", "datasets/UKDriverDeaths",
         f"{PLAIN} --at 1983-02",
         [Effect(-400, -200), Says("fell by about .* in February 1983")],
         term(f"value ~ I(time > 1983.05) + time + {MONTHS}", "time >", lags=12),
         True, (-400, -200)),
    Case("Nottingham has a yearly cycle and nothing else", "datasets/nottem", PLAIN,
         [Nothing(), Cycle(12), Says("yearly cycle of ±1[01]")],
         term(f"value ~ I(time - 1920) + {MONTHS}", "time - 1920", lags=12), False, (-0.1, 0.15)),
    Case("The Nile dropped in 1899", "datasets/Nile", PLAIN,
         [StepAt(1899, -330, -200), Moves(1905, 1970, -30, 30), Cycle(None)],
         welch("value", "time <= 1898", "time > 1898"), True, (-330, -200)),
    Case("The DAX grew restless in 1997", "datasets/EuStockMarkets",
         "changes --x day --y change --of spread", [Moves(1350, 1650, 0.5, 1.6)],
         welch("size", "1200 < day < 1450", "day > 1550"), True, (0.4, 1), daily_returns),
    Case("Mining disasters became rarer around 1890", "boot/coal", "changes --x year --y disasters",
         [StepAt(1890, -2.7, -1.7)],
         rate_change("disasters", "year > 1890"), True, (-3, 0.5), yearly_disasters),
    Case("Air travel grew fourfold, with a summer peak", "datasets/AirPassengers", PLAIN,
         [Moves(1949, 1960.9, 300, 420), Cycle(12), Says("cycle of ±2\\d%")],
         term("value ~ time", "time", lags=12), True, (25, 38)),
    Case("Road deaths fell with the speed limit of 1974", "datasets/USAccDeaths", PLAIN,
         [Moves(1973.3, 1974.5, -1400, -600), Cycle(12)],
         term(f"value ~ I(time > 1973.95) + {MONTHS}", "time >", lags=12), True, (-1400, -600)),
    Case("Front passengers were spared by the belt law", "datasets/Seatbelts",
         "changes --x month --y front", [StepAt(170, -330, -170), Cycle(12)],
         welch("front", "120 < month < 170", "month >= 170"), True, (-330, -170),
         lambda t: t.assign(month=range(1, 193))[["month", "front"]]),
    Case("Rear passengers, whom the law left out, were not", "datasets/Seatbelts",
         "changes --x month --y rear --at 170", [Effect(-25, 70)],
         welch("rear", "120 < month < 170", "month >= 170"), False, (-25, 70),
         lambda t: t.assign(month=range(1, 193))[["month", "rear"]]),
    Case("New Haven warmed by a degree or two", "datasets/nhtemp", PLAIN,
         [Moves(1912, 1971, 1, 2.8)], term("value ~ time", "time", lags=5), True, (0.02, 0.06)),
    Case("A beaver is warmer once it is active", "boot/beaver", "changes --x 'row number' --y temp",
         [Moves(25, 50, 0.6, 1.2)], welch("temp", "activ == 0", "activ == 1"), True, (0.6, 1.2)),
    Case("Australians drank more beer until the 1970s, and then less", "fpp2/ausbeer", PLAIN,
         [Moves(1956, 1974, 180, 280), Moves(1980, 2010, -110, -40), Cycle(4)],
         welch("value", "1974 < time < 1984", "time > 2000"), True, (-110, -40)),
    Case("The Boston marathon got half an hour quicker", "fpp2/marathon", PLAIN,
         [Moves(1900, 2010, -45, -25)], term("value ~ time", "time", lags=5), True, (-0.4, -0.2)),
    Case("Fewer babies are born at weekends, and more in late summer", "mosaicData/Births78",
         "changes --x date --y births", [Cycle(7), Moves("1978-04-20", "1978-08-20", 700, 1500)],
         welch("births", "month == 4", "month == 8"), True, (700, 1500)),
    Case("Christenings fell in the Civil War, and recovered", "HistData/Arbuthnot",
         "changes --x Year --y Total", [Moves(1638, 1655, -5.5, -3), Moves(1660, 1700, 7, 11)],
         welch("Total", "Year < 1642", "1648 < Year < 1661"), True, (-5.5, -3)),
]
# fmt: on
