"""Example Air's pilots get half an hour less FDP on a duty that lands at a high airport."""

from typing import Any

import airportsdata
import numpy as np

import legality


@legality.hookimpl
def bind() -> legality.Binding:
    return legality.Binding(operators=["example-air"], categories=["flight"])


@legality.hookimpl
def extend(rules: legality.Extension) -> None:
    airports = airportsdata.load("IATA")
    feet = np.vectorize(lambda code: airports[code]["elevation"], otypes=[float])
    rules.fact("leg.elevation", feet, type="number", inputs=["leg.destination"])

    def shorten(limit: Any, lands_high: Any) -> Any:
        return limit - 30 * lands_high

    rules.adjust_limit("max_daily_fdp", shorten, inputs=["duty.any(leg.operated and leg.elevation > 1800)"])
