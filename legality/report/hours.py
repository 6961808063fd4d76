"""Hours as a cell of a table, or in a summary."""

from legality.model.times import format_duration


class Hours(float):
    """A number to a workbook, and hours and minutes to a reader."""

    def __str__(self) -> str:
        return format_duration(round(self * 60))


def signed_hours(minutes: float) -> str:
    """`+2:00` or `-1:30`."""
    return "+" * (round(minutes) >= 0) + format_duration(round(minutes))
