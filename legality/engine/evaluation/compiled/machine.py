"""The virtual machine that runs a tape: a vectorised interpreter, compiled by Numba.

It does just what `Evaluation` does, on a block of a few sequences at a time, so that their columns stay in the
processor's cache. A node is worked out only if it is asked for, and one that is the same on every row of a block is
*flat*: it is computed once, and lets a whole branch be skipped. Truths are 0 and 1. A *sequence* is one
pairing or roster of the batch.

All values lie in one array, `m`. In the loops, `o` is where the result goes, and `x`, `y` and `z` are the arguments.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from legality.engine.evaluation.compiled import codes as c
from legality.kernels import kernel, step
from legality.rules.graph.dates import LATEST as LATEST_DATE
from legality.rules.graph.operations import COMPILED

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
# Memory of over 32 MiB comes fresh from the system on every call, and a fault on each page costs more than the rules.
_BLOCK_LEGS, _BLOCK_CELLS = 2000, 3_500_000
# Room for the rows of a calendar's frame.
_BLOCK_DAYS, _SEQUENCE_DAYS = 8000, 1200
_DAY, _LATEST, _MOST_NIGHTS = 1440.0, 2.0**27, 366
# The columns of `Block.nodes`. A node's values are those at the `_AT` of its `_SOURCE`, of which `_FILLED` are written.
# One that is `_FIXED` follows from flat inputs alone, and is kept from block to block.
# `_PHASE` is set while a recurrence is still being iterated.
_SOURCE, _AT, _FLAT, _FILLED, _PHASE, _FIXED = range(6)
_u = np.uint64


def _inline(function: _Function) -> _Function:
    """A step that would cost more to call than to do."""
    return step(function, forceinline=True)


class Block(NamedTuple):
    """The tape, the inputs, and the sequences in hand.

    `starts[frame, parent]` has each parent's first row and then the number of rows, and `owners` the reverse. `state`
    has the next free cell of `memory`, why and at what the machine stopped, the rows done in each frame, and the last
    free cell. `firsts` are the block's first leg and sequence. `pool` has the instructions' arguments, `past` the
    spans of the crews' histories, and `meet` whether two places, such as `JFK` and `JFK+LGA`, share an airport.
    `eras` has, for each airport, the stretch between two clock changes that was last asked about, and its offset.
    `places` is room to note where the values of each argument in `pool` are.
    """

    code: Array
    pool: Array
    data: Array
    of_moves: Array
    of_legs: Array
    of_crews: Array
    moves: Array
    crews: Array
    past: Array
    past_starts: Array
    text_facts: Array
    meet: Array
    changes: Array
    zone_starts: Array
    eras: Array
    sizes: Array
    starts: Array
    owners: Array
    nodes: Array
    memory: Array
    places: Array
    spans: Array
    state: Array
    firsts: Array


# Clocks. `changes` has rows of an instant and the offset from then on. Its last row is the span that it covers.


@_inline
def _stop(state: Array, why: int, value: float) -> None:
    if state[1] == c.DONE:
        state[1], state[2] = why, value if value == value else -1


@_inline
def _fact(text_facts: Array, state: Array, text: float, column: int) -> float:
    """What is known of a text. If nothing is, the machine will stop, and 0 does until then."""
    found = text_facts[_u(np.int64(text)), _u(column)] if (text >= 0) & (text < len(text_facts)) else np.nan
    if found == found:
        return float(found)
    _stop(state, column if text >= 0 else c.GAVE_UP, text)
    return 0.0


@_inline
def _change(changes: Array, zone_starts: Array, state: Array, instant: float, zone: int) -> int:
    """The row of `changes` that is in force at an instant."""
    instant = min(max(instant, 0.0), _LATEST) if instant == instant else instant
    if not changes[-1, 0] <= instant <= changes[-1, 1]:
        _stop(state, c.NEEDS_CLOCKS if instant == instant else c.GAVE_UP, instant)
    at = _u(zone_starts[_u(zone)])
    for later in range(at + _u(1), _u(zone_starts[_u(zone + 1)])):
        at += _u(changes[later, 0] <= instant)
    return int(np.int64(at))


@step
def _instant(changes: Array, zone_starts: Array, state: Array, local: float, zone: int) -> float:
    """A local time as UTC."""
    before = changes[_change(changes, zone_starts, state, local - _DAY, zone), 1]
    after = changes[_change(changes, zone_starts, state, local + _DAY, zone), 1]
    if before != after and changes[_change(changes, zone_starts, state, local - before, zone), 1] != before:
        is_after = changes[_change(changes, zone_starts, state, local - after, zone), 1] == after
        return float(local - (after if is_after else before))
    return float(local - before)


@_inline
def _month_of(day: int) -> int:
    """From days since 1970, to months since March of the year 0. With years from March, the leap day comes last."""
    era, rest = divmod(day + 719468, 146097)
    year = (rest - rest // 1460 + rest // 36524 - rest // 146096) // 365
    return 12 * (400 * era + year) + (5 * (rest - 365 * year - year // 4 + year // 100) + 2) // 153


@step
def _first_of_month(day: int, ahead: int, whole_years: bool) -> int:
    """In days from 1970."""
    months = _month_of(day)
    year, month = divmod((months + 2) // 12 * 12 - 2 + 12 * ahead if whole_years else months + ahead, 12)
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 - 719468


@_inline
def _so_far(local: float, opens: float, width: float) -> float:
    """The running total of time inside a daily band, up to a local time."""
    days = np.floor((local - opens) / _DAY)
    return float(days * width + min(local - opens - days * _DAY, width))


@_inline
def _in_band(b: Block, start: float, end: float, opens: float, closes: float, zone: int, least: float) -> float:
    """The time inside a daily band, or if `least` is not negative, how many bands hold so much."""
    changes, zone_starts, state, total = b.changes, b.zone_starts, b.state, 0.0
    width = closes - opens if closes > opens else closes - opens + _DAY
    if np.isnan(start + end + width + least):
        _stop(state, c.GAVE_UP, 0)
        return total
    if least < 0:
        start = min(max(start, 0.0), _LATEST)
        end = min(max(end, start), _LATEST)
    else:
        end = min(max(end, 0.0), _LATEST)
        start = min(max(start, end - _MOST_NIGHTS * _DAY), end)
    first, last = _change(changes, zone_starts, state, start, zone), _change(changes, zone_starts, state, end, zone)
    if least < 0:
        total = _so_far(end + changes[last, 1], opens, width) - _so_far(start + changes[first, 1], opens, width)
        for at in range(first + 1, last + 1):
            moment = changes[at, 0]
            total -= _so_far(moment + changes[at, 1], opens, width) - _so_far(moment + changes[at - 1, 1], opens, width)
    elif end - start >= least:
        day = np.floor((start + changes[first, 1] - opens) / _DAY)
        early = _change(changes, zone_starts, state, start - 3 * _DAY, zone)
        steady = early == _change(changes, zone_starts, state, end + 3 * _DAY, zone)
        for night in range(max(int(np.floor((end + changes[last, 1] - opens) / _DAY) - day) + 1, 1)):
            dusk = (day + night) * _DAY + opens
            begins, ends = dusk - changes[first, 1], dusk + width - changes[first, 1]
            if not steady:
                begins = _instant(changes, zone_starts, state, dusk, zone)
                ends = _instant(changes, zone_starts, state, dusk + width, zone)
            inside = min(ends, end) - max(begins, start)
            total += inside >= least and inside > 0
    return total


@step
def _find_era(eras: Array, text_facts: Array, changes: Array, zone_starts: Array, text: int, instant: float) -> None:
    first, last = changes[-1, 0], min(changes[-1, 1], _LATEST)
    if text < len(text_facts) and text_facts[text, c.ZONE] >= 0 and first <= instant < last:
        at, stop = zone_starts[int(text_facts[text, c.ZONE])], zone_starts[int(text_facts[text, c.ZONE]) + 1]
        while at + 1 < stop and changes[at + 1, 0] <= instant:
            at += 1
        until = min(changes[at + 1, 0], last) if at + 1 < stop else last
        eras[text, 0], eras[text, 1], eras[text, 2] = max(changes[at, 0], first), until, changes[at, 1]


@_inline
def _steady_offset(b: Block, airport: float, start: float, end: float) -> float:
    """The offset from UTC, if it is known and the same all the way between two instants. Else NaN."""
    eras, texts = b.eras, len(b.text_facts)
    text = _u(np.int64(airport) if (airport >= 0) & (airport < texts) else texts)
    if not (eras[text, 0] <= start) & (start <= end) & (end < eras[text, 1]):
        _find_era(eras, b.text_facts, b.changes, b.zone_starts, int(np.int64(text)), end)
        if not eras[text, 0] <= start <= end < eras[text, 1]:
            return np.nan
    return float(eras[text, 2])


@_inline
def _steady_nights(start: float, end: float, opens: float, width: float, least: float) -> float:
    """Between two local times, of which only the first and last night can be cut short."""
    first, last = np.floor((start - opens) / _DAY), np.floor((end - opens) / _DAY)
    early = min(first * _DAY + opens + width, end) - start
    late = min(end - last * _DAY - opens, width) if last > first else 0.0
    whole = max(last - first - 1, 0.0) if width >= least else 0.0
    count = whole + (1.0 if (early >= least) & (early > 0) else 0.0) + (1.0 if (late >= least) & (late > 0) else 0.0)
    plain = (width > 0) & (width <= _DAY) & (opens == np.floor(opens)) & (width == np.floor(width)) & (least == least)
    return float(count if plain & (end - start <= _MOST_NIGHTS * _DAY) else np.nan)


@step
def _steady_bands(b: Block, op: int, args: int, o: np.uint64, rows: np.uint64) -> None:
    m, x, y, z = b.memory, _u(_at(b, args, 0)), _u(_at(b, args, 1)), _u(_at(b, args, 2))
    closes, airports, leasts = _u(_at(b, args, 3)), _u(_at(b, args, 4)), _u(_at(b, args, 5))
    margin = _DAY if op == c.NIGHTS else 0.0
    for i in range(rows):
        start, end = m[x + i], m[y + i]
        m[o + i] = _steady_offset(b, m[airports + i], (end if end < start else start) - margin, end + margin)
    if op == c.OVERLAP:
        for i in range(rows):
            opens, end = m[z + i], m[y + i] + m[o + i]
            width = m[closes + i] - opens + (0.0 if m[closes + i] > opens else _DAY)
            m[o + i] = _so_far(end, opens, width) - _so_far(min(m[x + i] + m[o + i], end), opens, width)
    else:
        for i in range(rows):
            opens, end = m[z + i], m[y + i] + m[o + i]
            width = m[closes + i] - opens + (0.0 if m[closes + i] > opens else _DAY)
            m[o + i] = _steady_nights(min(m[x + i] + m[o + i], end), end, opens, width, m[leasts + i])


@step
def _steady_instants(b: Block, op: int, args: int, o: np.uint64, rows: np.uint64) -> None:
    m, x, airports, steps = b.memory, _u(_at(b, args, 0)), _u(_at(b, args, 1)), _u(_at(b, args, 2))
    for i in range(_u(0) if op == c.INSTANT else rows):
        m[o + i] = _steady_offset(b, m[airports + i], m[x + i], m[x + i])
    if op == c.DAY_START:
        for i in range(rows):
            m[o + i] = (np.floor((m[x + i] + m[o + i]) / _DAY) + np.trunc(m[steps + i])) * _DAY
    elif op in (c.MONTH_START, c.YEAR_START):
        since, until, ahead, first, years = 0.0, 0.0, 0.0, 0.0, op == c.YEAR_START
        for i in range(rows):
            local = m[x + i] + m[o + i] + 0 * m[steps + i]
            if local == local and not (since <= local < until and m[steps + i] == ahead):
                day, ahead = int(np.floor(local / _DAY)), m[steps + i]
                since, until = _DAY * _first_of_month(day, 0, years), _DAY * _first_of_month(day, 1, years)
                first = _DAY * _first_of_month(day, int(ahead), years)
            m[o + i] = first if local == local else np.nan
    times = x if op == c.INSTANT else o
    for i in range(_u(0) if op == c.OFFSET else rows):
        m[o + i] = m[times + i] - _steady_offset(b, m[airports + i], m[times + i] - _DAY, m[times + i] + _DAY)


@step
def _of_places(b: Block, op: int, out: np.uint64, x: np.uint64, y: np.uint64, rows: np.uint64) -> None:
    m, text_facts, state, meet = b.memory, b.text_facts, b.state, b.meet
    if op == c.SAME_AIRPORT:
        for i in range(rows):
            m[out + i] = 1.0 if m[x + i] == m[y + i] else 0.0
        for i in range(rows if len(meet) > 1 else _u(0)):
            if 0 <= m[x + i] < len(text_facts) and 0 <= m[y + i] < len(text_facts):
                one, other = text_facts[int(m[x + i]), c.PLACE], text_facts[int(m[y + i]), c.PLACE]
                m[out + i] = 1.0 if one > 0 and other > 0 and meet[int(one), int(other)] else m[out + i]
    elif op == c.AS_PLACES:
        for i in range(rows):
            m[out + i] = m[x + i]
            if m[x + i] > 0:
                _fact(text_facts, state, m[x + i], c.PLACE)
    elif op == c.LONGITUDE_DIFFERENCE:
        for i in range(rows):
            apart = abs(_fact(text_facts, state, m[x + i], c.EAST) - _fact(text_facts, state, m[y + i], c.EAST))
            m[out + i] = min(apart, 360 - apart)
    else:
        for i in range(rows):
            m[out + i] = _fact(text_facts, state, m[x + i], c.EAST if op == c.LONGITUDE else c.NORTH)


@step
def _of_clocks(b: Block, op: int, args: int, o: np.uint64, rows: np.uint64) -> None:
    """Nearly all rows are far from any clock change. Quick loops do those, and leave NaN in the others."""
    m, text_facts, state, changes, zone_starts = b.memory, b.text_facts, b.state, b.changes, b.zone_starts
    x, y, z = _u(_at(b, args, 0)), _u(_at(b, args, 1)), _u(_at(b, args, 2))
    closes, airports, leasts = _u(_at(b, args, 3)), _u(_at(b, args, 4)), _u(_at(b, args, 5))
    in_band, left = op in (c.OVERLAP, c.NIGHTS), 0
    if in_band:
        _steady_bands(b, op, args, o, rows)
    else:
        _steady_instants(b, op, args, o, rows)
    for i in range(rows):
        left += m[o + i] != m[o + i]
    for i in range(rows if left else _u(0)):
        if m[o + i] == m[o + i]:
            continue
        zone = int(_fact(text_facts, state, m[(airports if in_band else y) + i], c.ZONE))
        if in_band:
            least = -1.0 if op == c.OVERLAP else 0.0 if m[leasts + i] < 0 else m[leasts + i]
            m[o + i] = _in_band(b, m[x + i], m[y + i], m[z + i], m[closes + i], zone, least)
        elif op == c.INSTANT:
            m[o + i] = _instant(changes, zone_starts, state, m[x + i], zone)
        else:
            m[o + i] = changes[_change(changes, zone_starts, state, m[x + i], zone), 1]
            if op != c.OFFSET:
                day, ahead = int(np.floor((min(max(m[x + i], 0.0), _LATEST) + m[o + i]) / _DAY)), int(m[z + i])
                first = day + ahead if op == c.DAY_START else _first_of_month(day, ahead, op == c.YEAR_START)
                m[o + i] = _instant(changes, zone_starts, state, _DAY * first, zone)


# Windows. A span is a start, an end and a weight, and a row sees no span of a later row.


@_inline
def _inside(spans: Array, first: int, stop: int, opens: float, closes: float, total: float) -> float:
    for at in range(_u(first), _u(stop)):
        total += spans[at, 2] * max(min(spans[at, 1], closes) - max(spans[at, 0], opens), 0.0)
    return total


@_inline
def _peak(spans: Array, first: int, own: int, stop: int, length: float) -> float:
    """The total is piecewise linear in the window's position, so it peaks where an edge meets a span's edge.

    If the spans that leave the window weigh no more than this one, the total never falls, and peaks at its end.
    """
    start, end, leaving = spans[own, 0], spans[own, 1], 0.0
    for at in range(_u(first), _u(stop)):
        leaving += spans[at, 2] if spans[at, 0] < end - length else 0.0
    most = _inside(spans, first, stop, end - length, end, 0.0)
    if leaving > spans[own, 2]:
        most = max(most, _inside(spans, first, stop, start - length, start, 0.0))
        for at in range(first, stop):
            for closes in (spans[at, 0] + length, spans[at, 1]):
                if start < closes < end:
                    most = max(most, _inside(spans, first, stop, closes - length, closes, 0.0))
    return most


@_inline
def _near(spans: Array, first: int, stop: int, opens: float, guess: int) -> int:
    """The first span that a window can hold. A span's fourth column is the latest end so far in its roster."""
    while guess > first and spans[_u(guess - 1), 3] > opens:
        guess -= 1
    while guess < stop and spans[_u(guess), 3] <= opens:
        guess += 1
    return guess


@_inline
def _windowed(
    spans: Array, first: int, own: int, stop: int, rolling: bool, opens: float, closes: float, near: int
) -> tuple[float, int]:
    """The total of a row that owns the spans `own:stop`, and a better guess at `_near` for the next row.

    If `rolling`, `opens` is the window's length.
    """
    if not rolling:
        near = _near(spans, first, stop, opens, near)
        return _inside(spans, near, stop, opens, closes, 0.0), near
    most = 0.0
    for at in range(own, stop):
        if spans[at, 0] < spans[at, 1] and spans[at, 2] > 0:
            near = _near(spans, first, stop, spans[at, 0] - opens, near)
            most = max(most, _peak(spans, near, at, stop, opens))
    return most, near


@kernel
def window_totals(spans: Array, firsts: Array, own: Array, count: int, rolling: bool, edges: Array) -> Array:
    """Row `i` owns `count` spans from `own[i]`, and sees those from `firsts[i]`."""
    found, done, near = np.zeros(len(own)), 0, 0
    for row in range(len(own)):
        first, stop = firsts[row], own[row] + count
        for at in range(max(done, first), stop):
            spans[at, 3] = spans[at, 1] if at == first else max(spans[at, 1], spans[at - 1, 3])
        near, done = max(near, first), stop
        found[row], near = _windowed(spans, first, own[row], stop, rolling, edges[0, row], edges[-1, row], near)
    return found


@_inline
def _note_span(spans: Array, at: int, start: float, end: float, weight: float) -> int:
    spans[_u(at), 0], spans[_u(at), 1], spans[_u(at), 2] = start, end, weight
    spans[_u(at), 3] = max(end, spans[_u(at - 1), 3]) if at else end
    return at + 1


@step
def _window(b: Block, node: int, out: np.uint64) -> None:
    m, spans, args, (past, rolling) = b.memory, b.spans, b.code[node, c.ARGUMENTS], divmod(b.code[node, c.DATA], 2)
    starts, opens, closes = b.starts[b.code[node, c.FRAME], c.ROSTER], _u(_at(b, args, 0)), _u(_at(b, args, 1))
    places, count = b.places, b.code[node, c.COUNT]
    for arg in range(count):
        places[args + arg] = _at(b, args, arg)
    for roster in range(b.sizes[c.ROSTER]):
        stop, near, crew = 0, 0, b.crews[b.firsts[1] + roster]
        if b.past_starts.shape[1] > 1:
            for at in range(b.past_starts[past, crew], b.past_starts[past, crew + 1]):
                stop = _note_span(spans, stop, b.past[at, 0], b.past[at, 1], b.past[at, 2])
        for i in range(_u(starts[roster]), _u(starts[roster + 1])):
            own = stop
            for arg in range(_u(args + 2 - rolling), _u(args + count), _u(3)):
                start, end, weight = m[places[arg] + i], m[places[arg + _u(1)] + i], m[places[arg + _u(2)] + i]
                if weight > 0 and start < end:
                    stop = _note_span(spans, stop, start, end, weight)
            since, until, before = m[opens + i], m[closes + i], i - _u(1)
            if not rolling and i > _u(starts[roster]) and since == m[opens + before] and until == m[closes + before]:
                m[out + i] = _inside(spans, own, stop, since, until, m[out + before])
            else:
                m[out + i], near = _windowed(spans, 0, own, stop, rolling == 1, since, until, near)


# Calendars. A row of another frame is named by its number in the block.


@step
def _of_months(b: Block, op: int, o: np.uint64, x: np.uint64, rows: np.uint64) -> None:
    """Months since 1970 from dates, or their first dates from them."""
    m, since, until, found = b.memory, 0.0, 0.0, 0.0
    for i in range(rows):
        if m[x + i] != m[x + i]:
            _stop(b.state, c.GAVE_UP, 0)
        elif op == c.FIRST_OF and not since <= m[x + i] < until:
            since, until, found = m[x + i], m[x + i] + 1, float(_first_of_month(0, int(m[x + i]), False))
        elif op == c.MONTHS and not (since <= m[x + i] < until and since > 0):
            day = int(min(max(m[x + i], -LATEST_DATE), LATEST_DATE))
            since, until = float(_first_of_month(day, 0, False)), float(_first_of_month(day, 1, False))
            found = float(_month_of(day) - _month_of(0))
        m[o + i] = found


@step
def _make_frame(b: Block, node: int) -> None:
    """`DATES` has a row for each date in one range and not in a second. `CHANGES` has one for each run of a value."""
    m, frame, args, days = b.memory, b.code[node, c.FRAME], b.code[node, c.ARGUMENTS], b.code[node, c.DATA]
    starts, owners, count, x = b.starts[frame, c.ROSTER], b.owners[frame, c.ROSTER], 0, _at(b, args, 0)
    # The cells are the next free ones, which `_place` claims once it is known how many they are.
    out, room = b.state[0], len(starts) - 4
    for roster in range(b.sizes[c.ROSTER]):
        starts[roster] = count
        if b.code[node, c.OP] == c.CHANGES:
            first = b.starts[days, c.ROSTER, roster]
            for day in range(first, b.starts[days, c.ROSTER, roster + 1]):
                if day == first or m[x + day] != m[x + day - 1]:
                    m[out + count], owners[count], count = day, roster, count + 1
            continue
        date, stop = m[x + roster], m[_at(b, args, 1) + roster]
        skip, resume = m[_at(b, args, 2) + roster], m[_at(b, args, 3) + roster]
        if not count + stop - date - (resume - skip) <= room:
            _stop(b.state, c.NEEDS_ROOM, 0)
            break
        while date < stop and count < room:
            if not skip <= date < resume:
                m[out + count], owners[count], count = date, roster, count + 1
            date += 1
    starts[b.sizes[c.ROSTER]], b.sizes[frame] = count, count


@step
def _holding(m: Array, o: int, edges: int, instants: int, periods: Array, starts: Array, rosters: int) -> None:
    """The last period of its roster that starts by each instant, or else the first."""
    for roster in range(rosters):
        at = first = periods[roster]
        for i in range(_u(starts[roster]), _u(starts[roster + 1])):
            instant = m[_u(instants) + i]
            while at > first and m[_u(edges + at)] > instant:
                at -= 1
            while at + 1 < periods[roster + 1] and m[_u(edges + at + 1)] <= instant:
                at += 1
            m[_u(o) + i] = at


@_inline
def _joined(how: int, one: float, other: float) -> float:
    if how == c.SUM:
        return one + other
    if how in (c.LEAST, c.MOST):
        return one if (one > other if how == c.MOST else one < other) | (one != one) else other
    return other


@step
def _collect(b: Block, op: int, args: int, o: np.uint64, rows: int, members: int) -> None:
    """The arguments are how, the value of none, and the members' values.

    For `COLLECT`, each member's row follows, or -1. For `ACROSS`, each row's first and last member do.
    """
    m, how, values, x = b.memory, int(b.memory[_at(b, args, 0)]), _u(_at(b, args, 2)), _u(_at(b, args, 3))
    nothing, lasts = m[_at(b, args, 1)], _u(_at(b, args, 4 if op == c.ACROSS else 3))
    for i in range(_u(rows)):
        found = nothing
        if op == c.ACROSS:
            for member in range(int(m[x + i]), int(m[(x if how == c.FIRST else lasts) + i]) + 1):
                found = _joined(how, found, m[values + _u(member)])
        m[o + i] = found
    for turn in range(members if op == c.COLLECT else 0):
        at = _u(members - 1 - turn if how == c.FIRST else turn)
        if m[x + at] >= 0:
            row = o + _u(np.int64(m[x + at]))
            m[row] = _joined(how, m[row], m[values + at])


@_inline
def _spread(b: Block, args: int, first: int, stop: int, at: int, start: float, end: float, weight: float) -> int:
    """Add a span to the subtotals of the rows `first:stop`. `at` is a guess at its first row, and so is the result."""
    m, opens, closes = b.memory, _at(b, args, 0), _at(b, args, 1)
    if not (weight > 0 and start < end):
        return at
    while at > first and m[_u(closes + at - 1)] > start:
        at -= 1
    while at < stop and m[_u(closes + at)] <= start:
        at += 1
    for row in range(at, stop):
        if not m[_u(opens + row)] < end:
            break
        b.spans[_u(row), 0] += max(min(end, m[_u(closes + row)]) - max(start, m[_u(opens + row)]), 0.0) * weight
    return at


@step
def _within(b: Block, node: int, o: np.uint64) -> None:
    """The arguments are when each row opens and closes, two numbers of pasts or -1, and then spans."""
    m, args, rows = b.memory, b.code[node, c.ARGUMENTS], _u(b.sizes[b.code[node, c.FRAME]])
    periods, members = b.starts[b.code[node, c.FRAME], c.ROSTER], b.starts[b.code[node, c.DATA], c.ROSTER]
    for i in range(rows):
        m[o + i] = b.spans[i, 0] = 0.0
    arg = 2
    while arg < b.code[node, c.COUNT]:
        x, y, z, is_past = _at(b, args, arg), _at(b, args, arg + 1), _at(b, args, arg + 2), arg < 4
        arg += 1 if is_past else 3
        if is_past and (m[x] < 0 or b.past_starts.shape[1] <= 1):
            continue
        for roster in range(b.sizes[c.ROSTER]):
            first, stop = int(np.int64(periods[roster])), int(np.int64(periods[roster + 1]))
            at = first
            if is_past:
                crew = b.crews[b.firsts[1] + roster]
                for k in range(b.past_starts[int(m[x]), crew], b.past_starts[int(m[x]), crew + 1]):
                    at = _spread(b, args, first, stop, at, b.past[k, 0], b.past[k, 1], b.past[k, 2])
            else:
                for k in range(members[roster], members[roster + 1]):
                    at = _spread(b, args, first, stop, at, m[_u(x + k)], m[_u(y + k)], m[_u(z + k)])
        # Each kind of span has its own subtotal, so that fractions round as they do on NumPy.
        for i in range(rows):
            m[o + i], b.spans[i, 0] = m[o + i] + b.spans[i, 0], 0.0


# Columns. Unsigned indices let the compiler work on several rows at once.


@_inline
def _at(b: Block, args: int, which: int) -> int:
    """Where an argument's values are. One that the node lacks gives some other place."""
    return int(b.nodes[b.nodes[b.pool[args + which], _SOURCE], _AT])


def _loop_of(number: int, on_row: Callable[..., float], otherwise: Callable[..., None]) -> Callable[..., None]:
    """One link of a chain of `if`s: the loop of the operation with this number, or else the rest of the chain."""
    form, count = _inline(on_row), on_row.__code__.co_argcount

    def loop(m: Array, which: int, o: np.uint64, x: np.uint64, y: np.uint64, z: np.uint64, n: np.uint64) -> None:
        if which == number:
            for i in range(n):
                m[o + i] = form(*(m[x + i], m[y + i], m[z + i])[:count])
        else:
            otherwise(m, which, o, x, y, z, n)

    return _inline(loop)


_rowwise: Callable[..., None] = _inline(lambda m, which, o, x, y, z, n: None)
for _number, _operation in reversed([*enumerate(COMPILED)]):
    assert _operation.on_row is not None
    _rowwise = _loop_of(_number, _operation.on_row, _rowwise)


@step
def _gather(m: Array, op: int, o: np.uint64, x: np.uint64, starts: Array, owners: Array, n: int) -> None:
    """With no branch on where a parent ends, which a processor cannot foresee."""
    for i in range(_u(n)):
        m[o + i] = 0.0 if op == c.SUM else m[x + _u(starts[i + _u(1)] - 1 if op == c.LAST else starts[i])]
    if op == c.SUM:
        for i in range(_u(starts[n])):
            m[o + _u(owners[i])] += m[x + i]
    elif op in (c.LEAST, c.MOST):
        sign = 1.0 if op == c.MOST else -1.0
        for i in range(_u(starts[n])):
            one, other = m[o + _u(owners[i])], m[x + i]
            m[o + _u(owners[i])] = one if (sign * one > sign * other) | (one != one) else other


@step
def _shift(m: Array, o: np.uint64, x: np.uint64, default: np.uint64, back: bool, starts: Array, rosters: int) -> None:
    ahead, behind = _u(back), _u(not back)
    for i in range(_u(starts[rosters] - 1)):
        m[o + i + ahead] = m[x + i + behind]
    for roster in range(rosters):
        edge = _u(starts[roster] if back else starts[roster + 1] - 1)
        m[o + edge] = m[default + edge]


@step
def _look_up(b: Block, args: int, keys: int, table: Array, o: np.uint64, n: np.uint64) -> None:
    """The table has each axis's count of edges and its edges, and then its cells. A pass for each edge finds them."""
    m, at = b.memory, 0
    for i in range(n):
        m[o + i] = 0.0
    for axis in range(keys):
        key, count = _u(_at(b, args, axis)), int(table[at])
        for i in range(n):
            m[o + i] = m[o + i] * (count + 1) if m[key + i] == m[key + i] else np.nan
        for edge in table[at + 1 : at + 1 + count]:
            for i in range(n):
                m[o + i] += 1.0 if m[key + i] >= edge else 0.0
        at += 1 + count
    for i in range(n):
        m[o + i] = table[_u(at + np.int64(m[o + i]))] if m[o + i] == m[o + i] else np.nan


@_inline
def _place(b: Block, node: int) -> int:
    """A node's own cells: from the front of the memory for one block, or from its back for all."""
    if b.nodes[node, _FIXED]:
        b.state[-1] -= b.starts.shape[2]
        b.nodes[node, _AT] = b.state[-1]
    elif b.nodes[node, _AT] < 0:
        b.nodes[node, _AT] = b.state[0]
        b.state[0] += (b.sizes[b.code[node, c.FRAME]] + 3) & ~3
    b.nodes[node, _SOURCE] = node
    return int(b.nodes[node, _AT])


@_inline
def _fill(b: Block, node: int, rows: int) -> int:
    """Write a flat value out for so many rows. Gives where the node's values are."""
    source, m = b.nodes[node, _SOURCE], b.memory
    at = b.nodes[source, _AT]
    if b.nodes[source, _FILLED] < rows:
        value = m[at]
        for i in range(_u(at + 1), _u(at + rows)):
            m[i] = value
        b.nodes[source, _FILLED] = rows
    return int(at)


@_inline
def _is_flat(b: Block, node: int) -> bool:
    """Look, if that is not known yet. `_FLAT` is 1 for flat, -1 for not, and 0 for unknown."""
    source, m = b.nodes[node, _SOURCE], b.memory
    if not b.nodes[source, _FLAT]:
        at, stop = b.nodes[source, _AT], b.nodes[source, _AT] + b.nodes[source, _FILLED]
        value, others = m[at], 0
        while at < stop and not others:
            for i in range(_u(at), _u(min(at + 32, stop))):
                others += m[i] != value
            at += 32
        b.nodes[source, _FLAT] = -1 if others else 1
    return bool(b.nodes[source, _FLAT] > 0)


@step
def _of_periods(b: Block, node: int) -> None:
    """A node whose arguments are in two frames. It is never taken to be flat."""
    op, frame, args, other = b.code[node, 0], b.code[node, 1], b.code[node, 2], b.code[node, 4]
    makes_frame, m = op in (c.DATES, c.CHANGES), b.memory
    for arg in b.pool[args : args + b.code[node, c.COUNT]]:
        either = max(b.sizes[other], 0 if makes_frame else b.sizes[frame])
        _fill(b, arg, either if b.code[arg, c.OP] == c.CONSTANT else b.sizes[b.code[arg, c.FRAME]])
    if makes_frame:
        _make_frame(b, node)
    b.nodes[node, _FIXED] = 0
    out, rows, x, y = _place(b, node), b.sizes[frame], _at(b, args, 0), _at(b, args, 1)
    if op == c.TAKE:
        for i in range(_u(rows)):
            m[_u(out) + i] = m[_u(x + np.int64(m[_u(y) + i]))]
    elif op == c.HOLDING:
        _holding(m, out, x, y, b.starts[other, c.ROSTER], b.starts[frame, c.ROSTER], b.sizes[c.ROSTER])
    elif op == c.WITHIN:
        _within(b, node, _u(out))
    elif not makes_frame:
        _collect(b, op, args, _u(out), rows, b.sizes[other])
    b.nodes[node, _FLAT], b.nodes[node, _FILLED] = 0 if rows else -1, rows


@_inline
def _compute(b: Block, node: int) -> None:
    """A node whose arguments are all there."""
    op, frame, args, count, data = b.code[node, 0], b.code[node, 1], b.code[node, 2], b.code[node, 3], b.code[node, 4]
    m, rows, flat, fixed = b.memory, b.sizes[frame], op not in (c.FIRST_IN, c.WINDOW), True
    if op in c.OF_PERIODS:
        _of_periods(b, node)
        return
    if not rows:
        b.nodes[node, _FIXED], b.nodes[node, _FLAT], b.nodes[node, _FILLED] = 0, -1, 0
        _place(b, node)
        return
    for arg in range(args, args + count):
        flat, fixed = flat and _is_flat(b, b.pool[arg]), fixed and b.nodes[b.pool[arg], _FIXED] != 0
    x, y = _at(b, args, 0), _at(b, args, 1)
    if (op in (c.PREVIOUS, c.NEXT) and m[x] != m[y]) or (op == c.SUM and m[x] != 0):
        flat = False
    inner = b.code[b.pool[args], c.FRAME] if op == c.LIFT else frame + (op in c.GATHERS)
    for arg in range(args, args if flat else args + count):
        _fill(b, b.pool[arg], b.sizes[inner])
    inputs = b.of_moves if op == c.OF_MOVE else b.of_legs if op == c.OF_LEG else b.of_crews
    if op in c.INPUTS:
        # An input's last cell says that it is flat.
        flat = inputs[data, -1] != 0
    b.nodes[node, _FIXED] = flat and fixed
    out = _place(b, node)
    if op == c.CONSTANT:
        m[out] = b.data[data]
    elif op in c.INPUTS:
        column = inputs[data]
        index, first = (b.crews, _u(b.firsts[1])) if op == c.OF_CREW else (b.moves, _u(b.firsts[0]))
        m[out] = column[0]
        for i in range(_u(0 if flat else rows)):
            m[_u(out) + i] = column[first + i if op == c.OF_LEG else _u(index[first + i])]
    elif op == c.FIRST_IN:
        for i in range(_u(out), _u(out + rows)):
            m[i] = 0.0
        for parent in range(b.sizes[data]):
            m[out + b.starts[frame, data, parent]] = 1.0
    elif op == c.WINDOW:
        _window(b, node, _u(out))
    elif op in (c.ROWWISE, c.IF, c.AND, c.OR):
        # The first argument stands in for those that the operation lacks.
        y, z = y if count > 1 else x, _at(b, args, 2) if count > 2 else x
        _rowwise(m, data, _u(out), _u(x), _u(y), _u(z), _u(1 if flat else rows))
    elif op == c.LOOKUP:
        _look_up(b, args, count, b.data[data:], _u(out), _u(1 if flat else rows))
    elif op in (c.MONTHS, c.FIRST_OF):
        _of_months(b, op, _u(out), _u(x), _u(1 if flat else rows))
    elif op in c.OF_PLACES:
        _of_places(b, op, _u(out), _u(x), _u(y), _u(1 if flat else rows))
    elif op in c.OF_CLOCKS:
        _of_clocks(b, op, args, _u(out), _u(1 if flat else rows))
    elif op not in (c.LIFT, c.PREVIOUS, c.NEXT) and op not in c.GATHERS:
        _stop(b.state, c.GAVE_UP, 0)
    elif flat:
        m[out] = m[x]
    elif op == c.LIFT:
        owners = b.owners[frame, inner]
        for i in range(_u(rows)):
            m[_u(out) + i] = m[_u(x) + _u(owners[i])]
    elif op in (c.PREVIOUS, c.NEXT):
        _shift(m, _u(out), _u(x), _u(y), op == c.PREVIOUS, b.starts[frame, c.ROSTER], b.sizes[c.ROSTER])
    else:
        _gather(m, op, _u(out), _u(x), b.starts[inner, frame], b.owners[inner, frame], rows)
    b.nodes[node, _FLAT], b.nodes[node, _FILLED] = flat, 1 if flat else rows


@_inline
def _carry(b: Block, node: int) -> int:
    """Solve a recurrence by fixed-point iteration. Its members are the values that it carries from row to row.

    Every row starts with a member's first value, and is corrected from the row before until nothing changes.
    Gives a node that is needed first, or -1 once the members are right.
    """
    args, members, frame = b.code[node, c.ARGUMENTS], b.code[node, c.DATA], b.code[node, c.FRAME]
    m, nodes, rows, owners = b.memory, b.nodes, b.sizes[frame], b.owners[frame, c.ROSTER]
    guessing = not nodes[node, _PHASE]
    needed = args + (members if guessing else 2 * members)
    for arg in range(needed, needed + members):
        if nodes[b.pool[arg], _SOURCE] < 0:
            return int(b.pool[arg])
    changes = 0
    for at in range(members):
        member = b.pool[args + at]
        out, given = _u(_place(b, member)), _u(_fill(b, b.pool[needed + at], rows))
        if guessing:
            for i in range(_u(rows)):
                m[out + i] = m[given + i]
        else:
            for i in range(_u(rows - 1)):
                old = m[out + i + _u(1)]
                new = m[given + i] if owners[i] == owners[i + _u(1)] else old
                m[out + i + _u(1)], changes = new, changes + ((new != old) & (new == new))
        nodes[member, _FLAT], nodes[member, _FILLED] = 0, rows
    nodes[node, _PHASE] = more = (guessing and rows > b.sizes[c.ROSTER]) or changes > 0
    if more:
        for arg in range(args + 3 * members, args + b.code[node, c.COUNT]):
            if not nodes[b.pool[arg], _FIXED]:
                nodes[b.pool[arg], _SOURCE] = -1
    return node if more else -1


@step
def _evaluate(b: Block, root: int, stack: Array) -> None:
    """Depth first and on demand, with a stack of its own in place of recursion."""
    code, pool, nodes, top = b.code, b.pool, b.nodes, 0
    stack[0] = root
    while top >= 0 and b.state[1] == c.DONE:
        node = stack[top]
        op, args, needed = code[node, c.OP], code[node, c.ARGUMENTS], -1
        if nodes[node, _SOURCE] >= 0 and not nodes[node, _PHASE]:
            pass
        elif op == c.CARRY:
            needed = _carry(b, node)
        elif op in (c.IF, c.AND, c.OR) and nodes[pool[args], _SOURCE] >= 0 and _is_flat(b, pool[args]):
            truth = b.memory[_at(b, args, 0)] != 0
            taken = pool[args + ((1 if truth else 2) if op == c.IF else 0 if truth == (op == c.OR) else 1)]
            nodes[node, _SOURCE], needed = nodes[taken, _SOURCE], taken if nodes[taken, _SOURCE] < 0 else -1
            nodes[node, _FIXED] = nodes[pool[args], _FIXED] & nodes[taken, _FIXED]
        else:
            for arg in range(args + code[node, c.COUNT] - 1, args - 1, -1):
                needed = pool[arg] if nodes[pool[arg], _SOURCE] < 0 else needed
            if needed < 0:
                _compute(b, node)
        if top == len(code):
            _stop(b.state, c.GAVE_UP, 0)
        elif needed != node:
            top += 1 if needed >= 0 else -1
            stack[top] = needed if needed >= 0 else stack[top]


@step
def _group(b: Block, frame: int, marks: Array) -> None:
    """Make a frame of the legs that are marked as first in one of its rows."""
    starts, owners, count = b.starts[c.LEG, frame], b.owners[c.LEG, frame], _u(0)
    for leg in range(_u(b.sizes[c.LEG])):
        starts[count] = leg
        count += _u(marks[leg])
        owners[leg] = count - _u(1)
    starts[count], b.sizes[frame] = b.sizes[c.LEG], count


@step
def _relate(b: Block, frame: int, parent: int) -> None:
    owners, parents, firsts = b.owners[frame, parent], b.owners[c.LEG, parent], b.starts[c.LEG, frame]
    for row in range(_u(b.sizes[frame])):
        owners[row] = parents[_u(firsts[row])]
    starts, rows, firsts = b.starts[frame, parent], b.owners[c.LEG, frame], b.starts[c.LEG, parent]
    for row in range(_u(b.sizes[parent])):
        starts[row] = rows[_u(firsts[row])]
    starts[b.sizes[parent]] = b.sizes[frame]


@step
def _mark(marks: Array, source: Array, value: float, count: int) -> None:
    """Mark the rows that have a value."""
    for row in range(_u(count)):
        marks[row] = source[row] == value


@kernel
def run(
    tape: tuple[Array, Array, Array, Array],
    inputs: tuple[Array, Array, Array, Array, Array],
    clocks: tuple[Array, Array, Array, Array],
    moves: Array,
    offsets: Array,
    crews: Array,
    marks: Array,
    false: Array,
    amounts: Array,
) -> Array:
    """Work out the tape's targets: the duty break, the nodes that make calendars' frames, truths and then amounts.

    Gives what it `_stop`ped at, and sizes.

    `marks` are the legs that begin a duty and a pairing. Without them, the break decides and a sequence is a pairing.
    `false` gets the rows on which each truth fails, and in its last column whether any does. Its last row gets
    the break.
    """
    code, pool, data, targets = tape
    block_legs = min(_BLOCK_LEGS, _BLOCK_CELLS // len(code))
    most, most_spans = min(block_legs, len(moves)) + 4, 1
    for roster in range(len(crews)):
        most = max(most, offsets[roster + 1] - offsets[roster] + 4)
    for node in range(len(code)):
        most_spans = max(most_spans, code[node, c.COUNT] // 3 * (code[node, c.OP] == c.WINDOW))
    frames = max(code[:, c.FRAME].max() + 1, c.CALENDARS)
    if frames > c.CALENDARS:
        most = max(most, min(_BLOCK_DAYS, _SEQUENCE_DAYS * len(crews)))
    most, most_sequences, roots = (most + 3) & ~3, len(crews), 1 + frames - c.CALENDARS
    starts, owners = np.empty((frames, 4, most), np.int32), np.empty((frames, 4, most), np.int32)
    nodes, sizes = np.zeros((len(code), 8), np.int64), np.zeros(frames, np.int64)
    state = np.array([0, c.DONE, 0, 0, 0, 0, 0, len(code) * most])
    spans = np.empty((len(inputs[3]) + most * most_spans, 4))
    memory, firsts, stack = np.empty(len(code) * most), np.zeros(2, np.int64), np.zeros(len(code) + 2, np.int64)
    given = inputs[0], inputs[1], inputs[2], moves, crews, inputs[3], inputs[4]
    eras, places = np.zeros((len(clocks[0]) + 1, 3)), np.empty(len(pool), np.uint64)
    b = Block(
        code, pool, data, *given, *clocks, eras, sizes, starts, owners, nodes, memory, places, spans, state, firsts
    )
    done, own, stop = state[3:], np.zeros((2, most), np.bool_), 0
    while stop < len(crews) and state[1] == c.DONE:
        first, stop = stop, stop + 1
        while stop < min(len(crews), first + most_sequences) and offsets[stop + 1] - offsets[first] <= block_legs:
            stop += 1
        firsts[0], firsts[1], state[0] = offsets[first], first, 0
        legs = offsets[stop] - offsets[first]
        sizes[c.LEG], own[1, :legs] = legs, False
        for roster in range(first, stop):
            own[1, offsets[roster] - offsets[first]] = True
        _group(b, c.ROSTER, own[1])
        for node in range(len(code)):
            if not nodes[node, _FIXED]:
                nodes[node, _SOURCE] = nodes[node, _AT] = -1
        if not marks.shape[1]:
            _evaluate(b, targets[0], stack)
            if state[1] != c.DONE:
                break
            at = _fill(b, targets[0], legs)
            _mark(own[0], memory[at:], 1.0, legs)
            _mark(false[-1, firsts[0] :], memory[at:], 1.0, legs)
        for which in range(2):
            if marks.shape[1]:
                _mark(own[which], marks[which, firsts[0] :], 1.0, legs)
            for roster in range(first, stop):
                own[which, offsets[roster] - offsets[first]] = True
            _group(b, c.DUTY - which, own[which])
        for frame in range(c.PAIRING, c.LEG):
            for parent in range(frame):
                _relate(b, frame, parent)
        for row in range(stop - first + 1):
            starts[c.ROSTER, c.ROSTER, row] = owners[c.ROSTER, c.ROSTER, row] = row
        for target in targets[1:roots]:
            _evaluate(b, target, stack)
        if state[1] == c.NEEDS_ROOM:
            state[1] = c.DONE if stop - first > 1 else c.GAVE_UP
            most_sequences, stop = max((stop - first) // 2, 1), first
            continue
        for number, target in enumerate(targets[roots:]):
            _evaluate(b, target, stack)
            if state[1] != c.DONE:
                break
            frame, truth = code[target, c.FRAME], number < len(false) - 1
            if not (truth and _is_flat(b, target) and memory[_fill(b, target, 1)]):
                at = _fill(b, target, sizes[frame])
                if truth:
                    _mark(false[number, done[frame] :], memory[at:], 0.0, sizes[frame])
                    false[number, -1] = True
                else:
                    column = amounts[number - len(false) + 1, done[frame] :]
                    for row in range(_u(sizes[frame])):
                        column[row] = memory[_u(at) + row]
        for frame in range(4):
            done[frame] += sizes[frame]
    return state[1:-1]
