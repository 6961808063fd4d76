"""A report as one HTML page that loads nothing."""

import base64
import hashlib
import json
from importlib import resources
from typing import Any

from legality.model.airports import Airports
from legality.report.chart import chart
from legality.report.summary import Summary
from legality.report.templates import template


def page(summary: Summary, airports: Airports, crews: dict[str, Any]) -> str:
    style, script = (resources.files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    verdicts = [line.verdict for line in summary.lines if line.verdict is not None]
    undecided = (each for verdict in verdicts for each in verdict.undecided)
    assumed = [
        *(each for verdict in verdicts for each in verdict.assumptions),
        *(f"{each.rule} holds, which is undecided for want of {each.missing}" for each in undecided),
    ]
    data = chart(summary, airports) | crews
    return template("page.html").render(
        summary=summary,
        has_crews=bool(crews["flights"]),
        assumptions=dict.fromkeys(assumed),
        # With no "<" in it, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
