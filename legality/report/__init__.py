"""Pairings or rosters as one HTML page, a workbook, a CSV file, calendars or a data frame."""

from legality.formats.rosters.staffing import staffing_in as staffing_in
from legality.model.alerts import missing_facts as missing_facts
from legality.model.own_period import began_before as began_before
from legality.model.own_period import carried_in as carried_in
from legality.model.own_period import since_of as since_of
from legality.model.staffing import EmptySeat, Need, Shortage, Staffing, Standing, WishResult
from legality.model.staffing import OpenLeg as OpenLeg
from legality.model.staffing import digest_of as digest_of
from legality.model.staffing import flights_crewed as flights_crewed
from legality.model.staffing import spread_of as spread_of
from legality.model.staffing import standby_seats as standby_seats
from legality.model.staffing import without_legs as without_legs
from legality.questions.needs import outline_of as outline_of
from legality.questions.operators import by_operator as by_operator
from legality.questions.operators import judge_named as judge_named
from legality.questions.operators import judge_of as judge_of
from legality.questions.operators import notes_of as notes_of
from legality.questions.operators import operator_stated as operator_stated
from legality.questions.operators import operators_known as operators_known
from legality.questions.seats import matched as matched
from legality.questions.seats import rank_of as rank_of
from legality.report.calendar_files import calendar_files as calendar_files
from legality.report.frames import to_frame
from legality.report.hours import Hours as Hours
from legality.report.hours import signed_hours as signed_hours
from legality.report.report import Report

__all__ = ["EmptySeat", "Need", "Report", "Shortage", "Staffing", "Standing", "WishResult", "to_frame"]
