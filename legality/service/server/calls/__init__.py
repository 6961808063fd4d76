"""Admitting, answering and logging calls."""
