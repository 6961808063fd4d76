"""The virtual machine that runs a tape: a vectorised interpreter, compiled by Numba.

It does just what `Evaluation` does, on a block of a few sequences at a time, so that their columns stay in the
processor's cache. A node is worked out only if it is asked for, and one that is the same on every row of a block is
*flat*: it is computed once, and lets a whole branch be skipped. Truths are 0 and 1. A *sequence* is one
pairing or roster of the batch.

All values lie in one array, `m`. A node's cells are used again once its last reader has run. In the loops, `o` is
where the result goes, and `x`, `y` and `z` are the arguments.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from legality.engine.evaluation.compiled import codes as c
from legality.kernels import kernel, step
from legality.rules.graph.dates import LATEST as LATEST_DATE
from legality.rules.graph.operations import COMPILED, MAX, SHORTER_WAY

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])
# Memory of over 32 MiB comes fresh from the system on every call, and a fault on each page costs more than the rules.
_BLOCK_LEGS, _BLOCK_CELLS = 3500, 3_500_000
# Room for the rows of a calendar's frame.
_BLOCK_DAYS, _SEQUENCE_DAYS = 8000, 1200
_SEASONS = 4
_DAY, _LATEST, _MOST_NIGHTS = 1440.0, 2.0**27, 366
# The columns of `Block.nodes`. A node's values are those at the `_AT` of its `_SOURCE`, of which `_FILLED` are written.
# One that is `_FIXED` follows from flat inputs alone, and is kept from block to block.
# `_PHASE` is set while a recurrence is still being iterated. `_READERS` have yet to read the node's values.
# `_LEAD` is the argument of an `and` or `or` to work out first: the second, if that alone decided the last block.
_SOURCE, _AT, _FLAT, _FILLED, _PHASE, _FIXED, _READERS, _LEAD = range(8)
# The memory's first column is no node's. Each column starts at a cache line, which has so many cells.
_SCRATCH, _LINE = np.uint64(0), 8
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
    `moves` has each leg's column of `of_moves`, and under that the numbers 0, 1, 2 and so on.

    `eras` has, for each airport, the stretch between two clock changes that was last asked about, and its offset. A
    *season* is a stretch in which no known airport's clock changes. A row of `seasons` has each text's offset in one,
    then NaN, then its start and end. `offsets` is the same array, flattened.

    `places` is room to note where the values of each argument in `pool` are, and `keys` for a column of whole numbers.
    `free[frame]` has a count, and then so many places in `memory` that nodes of that frame are done with.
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
    seasons: Array
    offsets: Array
    sizes: Array
    starts: Array
    owners: Array
    nodes: Array
    memory: Array
    places: Array
    free: Array
    keys: Array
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
        eras[0, text], eras[1, text], eras[2, text] = max(changes[at, 0], first), until, changes[at, 1]


@_inline
def _steady_offset(b: Block, airport: float, start: float, end: float) -> float:
    """The offset from UTC, if it is known and the same all the way between two instants. Else NaN."""
    eras, texts = b.eras, len(b.text_facts)
    text = _u(np.int64(airport) if (airport >= 0) & (airport < texts) else texts)
    if not (eras[0, text] <= start) & (start <= end) & (end < eras[1, text]):
        _find_era(eras, b.text_facts, b.changes, b.zone_starts, int(np.int64(text)), end)
        if not eras[0, text] <= start <= end < eras[1, text]:
            return np.nan
    return float(eras[2, text])


@_inline
def _note_season(b: Block, instant: float) -> None:
    """Add the season of an instant, unless it is there or there is no room."""
    eras, seasons, at = b.eras, b.seasons, 0
    while at < _SEASONS and seasons[at, -2] == seasons[at, -2]:
        if seasons[at, -2] <= instant < seasons[at, -1]:
            return
        at += 1
    if at < _SEASONS:
        since, until = -np.inf, np.inf
        for text in range(len(b.text_facts)):
            _find_era(eras, b.text_facts, b.changes, b.zone_starts, text, instant)
            if eras[0, text] <= instant < eras[1, text]:
                seasons[at, text], since, until = eras[2, text], max(since, eras[0, text]), min(until, eras[1, text])
        seasons[at, -2], seasons[at, -1] = since, until


@step
def _steady_offsets(b: Block, o: np.uint64, node: int, x: np.uint64, y: np.uint64, margin: float, n: np.uint64) -> None:
    """`_steady_offset` at a node's airports, from `x` to `y` with a margin. Most rows lie inside a known season."""
    m, seasons, texts, keys, left = b.memory, b.seasons, len(b.text_facts), b.keys, 0
    airports, flat = _u(b.nodes[b.nodes[node, _SOURCE], _AT]), _is_flat(b, node)
    only = np.int64(m[airports]) if (m[airports] >= 0) & (m[airports] < texts) else texts
    for at in range(_SEASONS):
        since, until, offset, first = seasons[at, -2], seasons[at, -1], seasons[at, only], at * seasons.shape[1]
        if at and since != since:
            break
        for i in range(n if flat else _u(0)):
            inside = (since <= m[x + i] - margin) & (since <= m[y + i] - margin) & (m[y + i] + margin < until)
            before = m[o + i]
            m[o + i] = offset if inside else before if at else np.nan
        for i in range(_u(0) if flat else n):
            inside = (since <= m[x + i] - margin) & (since <= m[y + i] - margin) & (m[y + i] + margin < until)
            airport, key = m[airports + i], keys[i] if at else np.int32(texts)
            known = inside & (airport >= 0) & (airport < texts)
            keys[i] = np.int32(airport if known else 0.0) + np.int32(first if known else key)
    _take(m[o : o + (_u(0) if flat else n)], b.offsets, keys)
    for i in range(n):
        left += m[o + i] != m[o + i]
    for i in range(n if left else _u(0)):
        if m[o + i] != m[o + i]:
            start, end = m[x + i], m[y + i]
            m[o + i] = _steady_offset(b, m[airports + i], (end if end < start else start) - margin, end + margin)
            if m[o + i] == m[o + i]:
                _note_season(b, end)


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
    closes, leasts = _u(_at(b, args, 3)), _u(_at(b, args, 5))
    _steady_offsets(b, o, b.pool[args + 4], x, y, _DAY if op == c.NIGHTS else 0.0, rows)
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
    m, x, airports, steps = b.memory, _u(_at(b, args, 0)), b.pool[args + 1], _u(_at(b, args, 2))
    if op != c.INSTANT:
        _steady_offsets(b, o, airports, x, x, 0.0, rows)
    if op == c.OFFSET:
        return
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
    _steady_offsets(b, _SCRATCH, airports, times, times, _DAY, rows)
    for i in range(rows):
        m[_SCRATCH + i] = m[times + i] - m[_SCRATCH + i]
    _copy(m, o, _SCRATCH, rows)


@step
def _facts(b: Block, column: int, o: np.uint64, x: np.uint64, rows: np.uint64, blank: bool) -> None:
    """`_fact` of each text. If one may be `blank`, nothing need be known of that."""
    m, text_facts, texts, keys, left = b.memory, b.text_facts, len(b.text_facts), b.keys, 0
    for i in range(rows):
        known = (m[x + i] >= 0) & (m[x + i] < texts)
        keys[i], left = np.int32(m[x + i] if known else 0.0), left + (not known)
    for i in range(_u(0) if left else rows):
        m[o + i] = text_facts[_u(keys[i]), _u(column)]
    for i in range(rows):
        left += m[o + i] != m[o + i]
    for i in range(rows if left else _u(0)):
        m[o + i] = 0.0 if blank and not m[x + i] > 0 else _fact(text_facts, b.state, m[x + i], column)


@step
def _of_places(b: Block, op: int, out: np.uint64, x: np.uint64, y: np.uint64, rows: np.uint64) -> None:
    m, text_facts, meet = b.memory, b.text_facts, b.meet
    if op == c.SAME_AIRPORT:
        for i in range(rows):
            m[out + i] = 1.0 if m[x + i] == m[y + i] else 0.0
        for i in range(rows if len(meet) > 1 else _u(0)):
            if 0 <= m[x + i] < len(text_facts) and 0 <= m[y + i] < len(text_facts):
                one, other = text_facts[int(m[x + i]), c.PLACE], text_facts[int(m[y + i]), c.PLACE]
                m[out + i] = 1.0 if one > 0 and other > 0 and meet[int(one), int(other)] else m[out + i]
    elif op == c.AS_PLACES:
        _facts(b, c.PLACE, out, x, rows, True)
        _copy(m, out, x, rows)
    else:
        _facts(b, c.NORTH if op == c.LATITUDE else c.EAST, out, x, rows, False)
    if op == c.LONGITUDE_DIFFERENCE:
        _facts(b, c.EAST, _SCRATCH, y, rows, False)
        for i in range(rows):
            apart = abs(m[out + i] - m[_SCRATCH + i])
            m[out + i] = min(apart, 360 - apart)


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
def _shared(start: float, end: float, opens: float, closes: float) -> float:
    """The time that two stretches have in common. Written so, each choice is one instruction."""
    length = (closes if closes < end else end) - (opens if opens > start else start)
    return 0.0 if length < 0 else length


@_inline
def _inside(spans: Array, first: int, stop: int, opens: float, closes: float, total: float) -> float:
    for at in range(_u(first), _u(stop)):
        total += spans[at, 2] * _shared(spans[at, 0], spans[at, 1], opens, closes)
    return total


@_inline
def _peak(spans: Array, first: int, own: int, stop: int, length: float) -> float:
    """The total is piecewise linear in the window's position, so it peaks where an edge meets a span's edge.

    If the spans that leave the window weigh no more than this one, the total never falls, and peaks at its end.
    """
    start, end, leaving, most = spans[_u(own), 0], spans[_u(own), 1], 0.0, 0.0
    for at in range(_u(first), _u(stop)):
        weight = spans[at, 2]
        leaving += weight if spans[at, 0] < end - length else 0.0
        most += weight * _shared(spans[at, 0], spans[at, 1], end - length, end)
    if leaving > spans[_u(own), 2]:
        most = max(most, _inside(spans, first, stop, start - length, start, 0.0))
        for at in range(_u(first), _u(stop)):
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
    if op == c.ACROSS or (how != c.SUM and _is_flat(b, b.pool[args + 2]) and m[values] == nothing):
        return
    # A row's members nearly always come together, so its value stays in a register. Members of no row go to scratch.
    row, found = _SCRATCH, 0.0
    for turn in range(members):
        at = _u(members - 1 - turn if how == c.FIRST else turn)
        own = o + _u(np.int64(m[x + at])) if m[x + at] >= 0 else _SCRATCH
        if own != row:
            m[row] = found
            row, found = own, m[own]
        value = m[values + at]
        if how == c.SUM:
            found += value
        elif how == c.LEAST or how == c.MOST:
            if not ((found >= value if how == c.MOST else found <= value) or found != found):
                found = value
        else:
            found = value
    m[row] = found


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
        b.spans[_u(row), 0] += _shared(start, end, m[_u(opens + row)], m[_u(closes + row)]) * weight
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


assert MAX.on_row is not None and SHORTER_WAY.on_row is not None
_greater, _shorter_way = _inline(MAX.on_row), _inline(SHORTER_WAY.on_row)


@step
def _fused(m: Array, op: int, o: np.uint64, x: np.uint64, y: np.uint64, n: np.uint64) -> None:
    if op == c.ABS:
        for i in range(n):
            m[o + i] = abs(m[x + i])
    elif op == c.EXCESS:
        for i in range(n):
            m[o + i] = _greater(m[x + i] - m[y + i], 0.0)
    else:
        for i in range(n):
            m[o + i] = abs(_shorter_way(m[x + i] - m[y + i]))


@step
def _copy(m: Array, o: np.uint64, x: np.uint64, n: np.uint64) -> None:
    for i in range(n):
        m[o + i] = m[x + i]


@step
def _take(out: Array, values: Array, index: Array) -> None:
    for i in range(_u(len(out))):
        out[i] = values[_u(index[i])]


@step
def _gather(out: Array, op: int, values: Array, index: Array, starts: Array, owners: Array) -> None:
    """Of `values[index]`, with no branch on where a parent ends, which a processor cannot foresee."""
    n, last = _u(len(out)), _u(op == c.LAST)
    if op == c.SUM:
        for i in range(n):
            out[i] = 0.0
        for i in range(_u(starts[n])):
            out[_u(owners[i])] += values[_u(index[i])]
        return
    for i in range(n):
        out[i] = values[_u(index[_u(starts[i + last]) - last])]
    if op == c.MOST:
        for i in range(_u(starts[n])):
            one, other = out[_u(owners[i])], values[_u(index[i])]
            out[_u(owners[i])] = one if (one > other) | (one != one) else other
    elif op == c.LEAST:
        for i in range(_u(starts[n])):
            one, other = out[_u(owners[i])], values[_u(index[i])]
            out[_u(owners[i])] = one if (one < other) | (one != one) else other


@step
def _scan(b: Block, args: int, o: np.uint64, owners: Array, rows: np.uint64) -> None:
    """The arguments are a roster's first value, whether the next is set afresh, to what, and what else is added."""
    m, first, afresh = b.memory, _u(_at(b, args, 0)), _u(_at(b, args, 1))
    given, added, one = _u(_at(b, args, 2)), _u(_at(b, args, 3)), _u(1)
    m[o] = value = m[first]
    for i in range(rows - one):
        begins, fresh, other = owners[i] != owners[i + one], m[first + i + one], m[given + i]
        m[_SCRATCH + i], b.keys[i] = fresh if begins else other, begins | (m[afresh + i] != 0)
    for i in range(rows - one):
        fresh, value = m[_SCRATCH + i], value + m[added + i]
        m[o + i + one] = value = fresh if b.keys[i] else value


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
    """The table has each axis's count of edges and its edges, and then its cells. A pass takes three edges."""
    m, at = b.memory, 0
    for i in range(n):
        m[o + i] = 0.0
    for axis in range(keys):
        key, count = _u(_at(b, args, axis)), int(table[at])
        for i in range(n):
            m[o + i] = m[o + i] * (count + 1) if m[key + i] == m[key + i] else np.nan
        stop = at + 1 + count
        for k in range(at + 1, stop, 3):
            one, two, three = (
                table[k],
                table[k + 1] if k + 1 < stop else np.nan,
                table[k + 2] if k + 2 < stop else np.nan,
            )
            for i in range(n):
                value = m[key + i]
                m[o + i] += (
                    (1.0 if value >= one else 0.0) + (1.0 if value >= two else 0.0) + (1.0 if value >= three else 0.0)
                )
        at += 1 + count
    for i in range(n):
        m[o + i] = table[_u(at + np.int64(m[o + i]))] if m[o + i] == m[o + i] else np.nan


@_inline
def _in_lines(cells: int) -> int:
    return (cells + _LINE - 1) & -_LINE


@_inline
def _release(b: Block, node: int) -> None:
    """One of a node's readers is done with it."""
    source = b.nodes[_u(node), _SOURCE]
    own = _u(node if source < 0 else source)
    b.nodes[own, _READERS] -= 1
    if source >= 0 and not b.nodes[own, _READERS] and not b.nodes[own, _FIXED]:
        frame = _u(b.code[own, c.FRAME])
        b.free[frame, 0] += 1
        b.free[frame, _u(b.free[frame, 0])] = b.nodes[own, _AT]


@_inline
def _place(b: Block, node: int) -> int:
    """A node's own cells: for all blocks from the memory's back, or else those last left, or else from its front."""
    frame = b.code[node, c.FRAME]
    if b.nodes[node, _FIXED]:
        b.state[-1] -= b.starts.shape[2]
        b.nodes[node, _AT] = b.state[-1]
    elif b.nodes[node, _AT] < 0 and b.free[frame, 0]:
        b.nodes[node, _AT] = b.free[frame, b.free[frame, 0]]
        b.free[frame, 0] -= 1
    elif b.nodes[node, _AT] < 0:
        b.nodes[node, _AT] = b.state[0]
        b.state[0] += _in_lines(b.sizes[frame])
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
        value = m[at]
        others = (m[_u(min(at + 1, stop - 1))] != value) + (m[_u(stop - 1)] != value)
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
    if op == c.SCAN and (m[y] != 0 or m[_at(b, args, 3)] != 0):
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
        index = b.crews[b.firsts[1] :] if op == c.OF_CREW else b.moves[0 if op == c.OF_MOVE else 1]
        m[out] = column[0]
        _take(m[out : out + (0 if flat else rows)], column[b.firsts[0] if op == c.OF_LEG else 0 :], index)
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
    elif op in c.FUSED:
        _fused(m, op, _u(out), _u(x), _u(y), _u(1 if flat else rows))
    elif op == c.LOOKUP:
        _look_up(b, args, count, b.data[data:], _u(out), _u(1 if flat else rows))
    elif op in (c.MONTHS, c.FIRST_OF):
        _of_months(b, op, _u(out), _u(x), _u(1 if flat else rows))
    elif op in c.OF_PLACES:
        _of_places(b, op, _u(out), _u(x), _u(y), _u(1 if flat else rows))
    elif op in c.OF_CLOCKS:
        _of_clocks(b, op, args, _u(out), _u(1 if flat else rows))
    elif op not in (c.LIFT, c.PREVIOUS, c.NEXT, c.SCAN) and op not in c.GATHERS:
        _stop(b.state, c.GAVE_UP, 0)
    elif flat:
        m[out] = m[x]
    elif op == c.LIFT:
        _take(m[out : out + rows], m[x:], b.owners[frame, inner])
    elif op == c.SCAN:
        _scan(b, args, _u(out), b.owners[frame, c.ROSTER], _u(rows))
    elif op in (c.PREVIOUS, c.NEXT):
        _shift(m, _u(out), _u(x), _u(y), op == c.PREVIOUS, b.starts[frame, c.ROSTER], b.sizes[c.ROSTER])
    elif op == c.SUM and _is_flat(b, b.pool[args]) and m[x] == np.floor(m[x]) and abs(m[x]) < _LATEST:
        starts, each = b.starts[inner, frame], m[x]
        for i in range(_u(rows)):
            m[_u(out) + i] = each * (starts[i + _u(1)] - starts[i])
    elif rows == b.sizes[inner]:
        _copy(m, _u(out), _u(x), _u(rows))
    else:
        _gather(m[out : out + rows], op, m[x:], b.moves[1], b.starts[inner, frame], b.owners[inner, frame])
    b.nodes[node, _FLAT], b.nodes[node, _FILLED] = flat, 1 if flat else rows


@_inline
def _is_unread(b: Block, node: int) -> bool:
    """Whether a node is a column of `of_moves` that is not flat, and has not been spread over the block's legs."""
    return bool(
        b.code[node, c.OP] == c.OF_MOVE and b.nodes[node, _SOURCE] < 0 and not b.of_moves[b.code[node, c.DATA], -1]
    )


@_inline
def _gather_moves(b: Block, node: int, values: Array) -> None:
    """A value for each duty, straight from those of the moves."""
    b.nodes[node, _FIXED], b.nodes[node, _FLAT], b.nodes[node, _FILLED] = 0, 0, b.sizes[c.DUTY]
    out = b.memory[_place(b, node) :][: b.sizes[c.DUTY]]
    _gather(out, b.code[node, c.OP], values, b.moves[0], b.starts[c.LEG, c.DUTY], b.owners[c.LEG, c.DUTY])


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
        member, source = b.pool[args + at], b.pool[needed + at]
        out, given, flat = _u(_place(b, member)), _u(_at(b, needed, at)), _is_flat(b, source)
        if guessing:
            _copy(m, out, given, _u(1 if flat else rows))
            nodes[member, _FLAT], nodes[member, _FILLED] = flat, 1 if flat else rows
        elif not (flat and m[given] == m[out] and _is_flat(b, member)):
            _fill(b, member, rows)
            _fill(b, source, rows)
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


@_inline
def _shortcut(b: Block, node: int) -> int:
    """The argument that an `if`, `and` or `or` comes to, if a test that is there is flat. Else -1."""
    op, args, nodes = b.code[node, c.OP], b.code[node, c.ARGUMENTS], b.nodes
    for which in range(1 if op == c.IF else 2):
        test = b.pool[args + which]
        if nodes[test, _SOURCE] >= 0 and _is_flat(b, test):
            truth = b.memory[_at(b, args, which)] != 0
            taken = b.pool[
                args + ((1 if truth else 2) if op == c.IF else which if truth == (op == c.OR) else 1 - which)
            ]
            nodes[node, _FIXED] = nodes[test, _FIXED] & nodes[taken, _FIXED]
            nodes[node, _LEAD] = which and taken == test
            return int(taken)
    return -1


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
        else:
            stop, taken = args + code[node, c.COUNT], _shortcut(b, node) if op in (c.IF, c.AND, c.OR) else -1
            if taken >= 0:
                nodes[node, _SOURCE] = source = nodes[taken, _SOURCE]
                if source < 0:
                    needed = taken
                else:
                    nodes[source, _READERS] += nodes[node, _READERS]
            elif op in c.GATHERS and code[node, c.FRAME] == c.DUTY and _is_unread(b, pool[args]):
                _gather_moves(b, node, b.of_moves[code[pool[args], c.DATA]])
            elif nodes[node, _LEAD] and nodes[pool[args + 1], _SOURCE] < 0:
                needed = pool[args + 1]
            else:
                nodes[node, _LEAD] = 0
                for arg in range(_u(args), _u(stop)):
                    if nodes[_u(pool[arg]), _SOURCE] < 0:
                        needed = pool[arg]
                        break
                if needed < 0:
                    _compute(b, node)
            for arg in range(_u(args), _u(stop if needed < 0 else args)):
                _release(b, pool[arg])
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
def _pairings_as_rosters(b: Block) -> None:
    b.sizes[c.PAIRING] = b.sizes[c.ROSTER]
    for frame in range(c.DUTY, c.CALENDARS):
        starts, owners = b.starts[frame], b.owners[frame]
        for row in range(_u(b.sizes[c.ROSTER] + 1)):
            starts[c.PAIRING, row] = starts[c.ROSTER, row]
        for row in range(_u(b.sizes[frame])):
            owners[c.PAIRING, row] = owners[c.ROSTER, row]
    for row in range(_u(b.sizes[c.ROSTER] + 1)):
        b.starts[c.PAIRING, c.ROSTER, row] = b.owners[c.PAIRING, c.ROSTER, row] = row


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
def _find_columns(columns: Array, moves: Array, deadheads: np.int32) -> None:
    """In `of_moves`, the deadheads come after the operated moves."""
    for leg in range(_u(len(moves))):
        columns[leg] = (moves[leg] >> 1) + (deadheads if moves[leg] & 1 else 0)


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
    `false` gets the rows on which each truth fails, if its last column says that any does. Its last row gets
    the break.
    """
    code, pool, data, targets = tape
    frames = max(code[:, c.FRAME].max() + 1, c.CALENDARS)
    # With calendars, it is the days that set the memory's size.
    block_legs = _BLOCK_LEGS if frames > c.CALENDARS else min(_BLOCK_LEGS, _BLOCK_CELLS // len(code))
    most, most_spans = min(block_legs, len(moves)) + 4, 1
    for roster in range(len(crews)):
        most = max(most, offsets[roster + 1] - offsets[roster] + 4)
    for node in range(len(code)):
        most_spans = max(most_spans, code[node, c.COUNT] // 3 * (code[node, c.OP] == c.WINDOW))
    if frames > c.CALENDARS:
        most = max(most, min(_BLOCK_DAYS, _SEQUENCE_DAYS * len(crews)))
    most, most_sequences, roots = _in_lines(most), len(crews), 1 + frames - c.CALENDARS
    starts, owners = np.empty((frames, 4, most), np.int32), np.empty((frames, 4, most), np.int32)
    nodes, sizes = np.zeros((len(code), 8), np.int64), np.zeros(frames, np.int64)
    state = np.array([0, c.DONE, 0, 0, 0, 0, 0, (len(code) + 1) * most])
    spans = np.empty((len(inputs[3]) + most * most_spans, 4))
    memory, firsts, stack = np.empty(state[-1] + _LINE), np.zeros(2, np.int64), np.zeros(len(code) + 2, np.int64)
    memory = memory[-(np.int64(memory.ctypes.data) // 8) % _LINE :]
    index, free, keys = (
        np.empty((2, most), np.int32),
        np.empty((frames, len(code) + 1), np.int64),
        np.empty(most, np.int32),
    )
    for row in range(most):
        index[1, row] = row
    given = inputs[0], inputs[1], inputs[2], index, crews, inputs[3], inputs[4]
    eras, places = np.full((3, len(clocks[0]) + 1), np.nan), np.empty(len(pool), np.uint64)
    seasons = np.full((_SEASONS, len(clocks[0]) + 3), np.nan)
    noted, room = (eras, seasons, seasons.reshape(-1)), (memory, places, free, keys, spans)
    b = Block(code, pool, data, *given, *clocks, *noted, sizes, starts, owners, nodes, *room, state, firsts)
    for number in range(len(false)):
        false[number, -1] = False
    done, own, stop = state[3:], np.zeros((2, most), np.bool_), 0
    while stop < len(crews) and state[1] == c.DONE:
        first, stop = stop, stop + 1
        while stop < min(len(crews), first + most_sequences) and offsets[stop + 1] - offsets[first] <= block_legs:
            stop += 1
        firsts[0], firsts[1], state[0] = offsets[first], first, most
        legs = offsets[stop] - offsets[first]
        _find_columns(index[0], moves[offsets[first] : offsets[stop]], np.int32(inputs[0].shape[1] // 2))
        for frame in range(frames):
            free[frame, 0] = 0
        sizes[c.LEG] = legs
        own[1].fill(False)
        for roster in range(first, stop):
            own[1, offsets[roster] - offsets[first]] = True
        _group(b, c.ROSTER, own[1])
        for node in range(len(code)):
            nodes[node, _READERS] = code[node, c.USES]
            if not nodes[node, _FIXED]:
                nodes[node, _SOURCE] = nodes[node, _AT] = -1
        if not marks.shape[1]:
            _evaluate(b, targets[0], stack)
            if state[1] != c.DONE:
                break
            at = _fill(b, targets[0], legs)
            _mark(own[0], memory[at:], 1.0, legs)
            _mark(false[-1, firsts[0] :], memory[at:], 1.0, legs)
        for which in range(2 if marks.shape[1] else 1):
            if marks.shape[1]:
                _mark(own[which], marks[which, firsts[0] :], 1.0, legs)
            for roster in range(first, stop):
                own[which, offsets[roster] - offsets[first]] = True
            _group(b, c.DUTY - which, own[which])
        _relate(b, c.DUTY, c.ROSTER)
        if marks.shape[1]:
            _relate(b, c.DUTY, c.PAIRING)
            _relate(b, c.PAIRING, c.ROSTER)
        else:
            _pairings_as_rosters(b)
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
                    if not false[number, -1]:
                        false[number].fill(False)
                    _mark(false[number, done[frame] :], memory[at:], 0.0, sizes[frame])
                    false[number, -1] = True
                else:
                    column = amounts[number - len(false) + 1, done[frame] :]
                    for row in range(_u(sizes[frame])):
                        column[row] = memory[_u(at) + row]
            _release(b, target)
        for frame in range(4):
            done[frame] += sizes[frame]
    return state[1:-1]
