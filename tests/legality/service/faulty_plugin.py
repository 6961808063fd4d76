"""Raises, spins or sleeps on a pairing whose first leg's flight number says so."""

import logging
import time

import legality


@legality.hookimpl
def bind():
    return legality.Binding(operators=["faulty"])


@legality.hookimpl
def extend(rules):
    rules.rule("misbehave", misbehave, message="Never broken")


def misbehave(pairing):
    flight = pairing.legs[0].flight
    if flight == "raise":
        raise KeyError("no such crew")
    if flight == "slow":
        logging.warning("slow pairing")
        time.sleep(1)
    if flight == "sleep":
        time.sleep(3600)
    while flight == "spin":
        pass
    return True
