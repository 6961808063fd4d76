"""What the solver's own results share with the engine's files and tables. None of it is promised to users."""

from legality.formats.plans.choice import choice_record
from legality.formats.rosters.staffing import staffing_record
from legality.model.display import as_html
from legality.report.summary import Table
from legality.report.tables import Bar, write_tables

__all__ = ["Bar", "Table", "as_html", "choice_record", "staffing_record", "write_tables"]
