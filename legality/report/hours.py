"""Hours as a cell of a table."""

from legality.model.times import format_duration


class Hours(float):
    """A number to a workbook, and hours and minutes to a reader."""

    def __str__(self) -> str:
        return format_duration(round(self * 60))
