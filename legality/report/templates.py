"""The Jinja templates of the pages. Import this late: Jinja is slow to load, and most commands write no page."""

from datetime import date, datetime

import jinja2

from legality.formats.tables.csv_output import Cell, as_text
from legality.report.hours import Hours


def template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("legality.report", ".")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters["cell"] = _cell
    return environment.get_template(name)


def _cell(value: Cell) -> str:
    if isinstance(value, int | float) and not isinstance(value, Hours):
        return f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
    if isinstance(value, date) and not isinstance(value, datetime):
        return f"{value:%a} {value.day} {value:%b}"
    return as_text(value)
