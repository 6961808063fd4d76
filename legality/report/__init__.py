"""Pairings or rosters as one HTML page, a workbook or a CSV file."""

from legality.report.report import Report

__all__ = ["Report"]
