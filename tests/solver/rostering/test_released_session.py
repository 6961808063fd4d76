"""A program may wrap the roster stream with the signatures and fields of the last release."""

import solver
from legality.stream import RosterOutline, Work
from tests.solver.rostering.months import held, person, trip

RULES = """
calendar: {clock: UTC}
rules:
  hours: {level: roster, require: "roster.sum(duty.block) <= 4:00"}
  least: {level: week, require: week.days_off >= 2}
  most: {level: week, require: week.days_off <= 2}
cost: {uncovered: 1000}
"""


class ReleasedSession:
    def __init__(self, session):
        self._session, it = session, session.outline
        work = tuple(Work(each.report, each.release, each.uncovered, each.credit, each.layovers) for each in it.work)
        self.outline = RosterOutline(it.revision, it.rules, it.priced, work, it.seats, it.together)

    def judge(self, batch, measure=()):
        return self._session.judge(batch, measure)

    def close(self):
        self._session.close()


class Wrapper:
    def __init__(self, engine):
        self._engine = engine

    def __getattr__(self, name):
        return getattr(self._engine, name)

    def open_rosters(self, crews, work):
        return ReleasedSession(self._engine.open_rosters(crews, work))


def test_a_session_with_the_released_signature_fills_every_seat_and_places_days_off(rules, searching):
    engine, trips = rules(RULES), [trip(f"P{day}", day) for day in range(4)]
    found = solver.roster(trips, [person("A"), person("B")], Wrapper(engine))
    assert [*map(len, held(found).values())] == [2, 2]
    assert [sum(each.kind == "off" for each in own.activities) for own in found.rosters] == [2, 2]
    assert all(each.legal for each in engine.check(found.rosters))
