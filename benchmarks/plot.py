"""Cost against time, as SVG."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

History = Sequence[tuple[float, float]]

_WIDTH, _HEIGHT, _LEFT, _TOP = 230, 190, 62, 30
_SECONDS, _LOW, _HIGH = 30, -0.5, 0.75
_OURS, _THEIRS = 'stroke="#0b61a4" stroke-width="1.5"', 'stroke="#b3410b" stroke-width="2" stroke-dasharray="5 3"'


class Race(NamedTuple):
    title: str
    target: float
    ours: Sequence[History]
    baseline: History


def plot(races: Sequence[Race]) -> str:
    width, height = len(races) * (_WIDTH + _LEFT) + 20, _HEIGHT + _TOP + 62
    panels = (
        f'<g transform="translate({_LEFT + number * (_WIDTH + _LEFT)} {_TOP})">{"".join(_panel(race))}</g>'
        for number, race in enumerate(races)
    )
    legend = (
        f'<g transform="translate({_LEFT} {height - 14})">'
        f'<path d="M0 0h28" {_OURS}/><text x="34" y="4">Dutyline, one line for each seed</text>'
        f'<path d="M260 0h28" {_THEIRS}/><text x="294" y="4">baseline, until it reaches the target</text></g>'
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="12">\n'
        f'<rect width="100%" height="100%" fill="white"/>\n{chr(10).join(panels)}\n{legend}\n</svg>\n'
    )


def _panel(race: Race) -> Iterator[str]:
    def x(seconds: float) -> float:
        return round(_WIDTH * min(seconds, _SECONDS) / _SECONDS, 1)

    def y(percent: float) -> float:
        return round(_HEIGHT * (_HIGH - min(max(percent, _LOW), _HIGH)) / (_HIGH - _LOW), 1)

    yield f'<text y="-10" font-weight="bold">{race.title}: cost against the target</text>'
    for percent in (-0.5, -0.25, 0, 0.25, 0.5, 0.75):
        yield f'<path d="M0 {y(percent)}H{_WIDTH}" stroke="{"#ddd" if percent else "black"}"/>'
        yield f'<text x="-6" y="{y(percent) + 4}" text-anchor="end">{f"{percent:+}%" if percent else "target"}</text>'
    for seconds in range(0, _SECONDS + 1, 10):
        yield f'<text x="{x(seconds)}" y="{_HEIGHT + 18}" text-anchor="middle">{seconds} s</text>'
    for history, style in [*((each, _OURS) for each in race.ours), (race.baseline, _THEIRS)]:
        points = [
            (x(seconds), y(100 * (cost / race.target - 1))) for seconds, cost in sorted(history) if seconds <= _SECONDS
        ]
        if points:
            steps = "".join(f"H{across}V{down}" for across, down in points)
            yield f'<path d="M{points[0][0]} 0{steps}" fill="none" {style}/>'
