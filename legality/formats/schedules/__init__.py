"""Schedules from tables, timetables and SSIM."""
