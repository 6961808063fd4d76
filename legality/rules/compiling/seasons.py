"""Dates against days that come back each year: `date in summer`, and `date >= opening_day`."""

from collections.abc import Sequence
from functools import partial, reduce

from legality.document import Text
from legality.errors import Code
from legality.model.values import Type, parse_quantity
from legality.rules.compiling.builder import ORDERINGS, Builder
from legality.rules.compiling.syntax import Syntax, as_month_and_day
from legality.rules.compiling.terms import Term
from legality.rules.graph import operations as ops
from legality.rules.graph.graph import Graph
from legality.rules.graph.nodes import Node
from legality.rules.loading.seasons import Season, day_of_year, ends_of


def in_season(graph: Graph, date: Node, season: Season) -> Node:
    do, day = graph.apply, _day_of_year(graph, date)
    begun, goes_on = (
        do(ops.AT_MOST, graph.constant(season.first), day),
        do(ops.AT_MOST, day, graph.constant(season.last)),
    )
    return do(ops.AND if season.first <= season.last else ops.OR, begun, goes_on)


def _day_of_year(graph: Graph, date: Node) -> Node:
    do, known = graph.apply, graph.otherwise(date, graph.constant(0))
    day = do(ops.ADD, do(ops.MULTIPLY, do(ops.MONTH, known), graph.constant(100)), do(ops.DAY_OF_MONTH, known))
    return do(ops.IF, do(ops.DEFINED, date), day, date)


def among_dates(builder: Builder, date: Term, items: Sequence[Text], tree: Syntax) -> Term:
    """Each item is a date, a day of every year, or a stretch from one of those to another."""
    graph, once, yearly, stretches = builder.graph, list[float](), list[float](), []

    def between(first: float, last: float, node: Node) -> Node:
        begun = graph.apply(ops.AT_MOST, graph.constant(first), node)
        return graph.apply(ops.AND, begun, graph.apply(ops.AT_MOST, node, graph.constant(last)))

    for item in items:
        (first, last), (opens, closes) = (parse_quantity(end, Type.DATE) for end in ends_of(item)), ends_of(item)
        if first is not None and last is not None:
            if first > last:
                raise item.error(Code.TIMES_OUT_OF_ORDER, f"'{item}' ends before it begins", "check the years")
            once += [first] * (first == last)
            stretches += [partial(between, first, last)] * (first < last)
        elif (start := day_of_year(opens)) and (end := day_of_year(closes)):
            yearly += [float(start)] * (start == end)
            stretches += [partial(in_season, graph, season=Season(start, end))] * (start != end)
        elif all(day_of_year(_month_first(end)) for end in (opens, closes)):
            swapped = " to ".join(dict.fromkeys(map(_month_first, (opens, closes))))
            raise item.error(Code.BAD_TIME, f"'{item}' is not a date", f"write the month first: {swapped}")
        else:
            cure = "write 2027-12-25, or 12-25 for every year, or a season such as 06-15 to 09-15"
            raise item.error(Code.BAD_TIME, f"'{item}' is not a date", cure)

    def build(node: Node) -> Node:
        tests = [graph.apply(ops.among_dates(tuple(once), tuple(yearly)), node)] if once or yearly else []
        found = reduce(
            partial(graph.apply, ops.OR), (*tests, *(each(node) for each in stretches)), graph.constant(False)
        )
        if tree.kind == "in":
            return found
        return graph.apply(ops.AND, graph.apply(ops.DEFINED, node), graph.apply(ops.NOT, found))

    return builder.combine(build, Type.TRUTH, [date], tree)


def _month_first(day: str) -> str:
    return "-".join(day.split("-")[::-1])


def as_items(builder: Builder, parts: Sequence[Syntax]) -> tuple[list[Text], list[Term]]:
    """The members of a written list that are fixed texts, seasons or days of the year, and then the others."""
    items, others = [], []
    for part in parts:
        if text := as_month_and_day(part) or builder.written(term := builder.compile(part)):
            items.append(Text(text, part.text.place_of(part.offset)))
        else:
            others.append(term)
    return items, others


class YearlyBounds:
    """Comparisons of a date with a day of its own year, remembered so that no season is lost at New Year."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        # For each truth, the dates that it bounds: each with the day, and whether that is the earliest allowed.
        self._bounds: dict[Node, list[tuple[Node, str, bool]]] = {}

    def compare(self, tree: Syntax, terms: Sequence[Term]) -> Term | None:
        """None unless one side is a date and the other a month and day."""
        builder, graph = self._builder, self._builder.graph
        for side, date in enumerate(terms):
            if date.type is Type.DATE:
                text = as_month_and_day(tree.parts[1 - side]) or builder.written(terms[1 - side]) or ""
                if (number := day_of_year(text)) is not None:
                    day = builder.combine(partial(_day_of_year, graph), Type.NUMBER, [date], tree)
                    sides = [day, Term(graph.constant(number), Type.NUMBER)][:: 1 - 2 * side]
                    found = builder.compare(tree.kind, sides[0], sides[1], tree)
                    if tree.kind in ORDERINGS and not found.node.is_constant():
                        self._bounds[found.node] = [(date.node, text, (tree.kind[0] == ">") == (side == 0))]
                    return found
        return None

    def join(self, tree: Syntax, terms: Sequence[Term], both: Term) -> None:
        """Refuse an `and` of two bounds that no date can meet."""
        if not (bounds := [bound for term in terms for bound in self._bounds.get(term.node, ())]):
            return
        for date, first, _ in (bound for bound in bounds if bound[2]):
            for last in (day for other, day, is_first in bounds if other is date and not is_first and day < first):
                raise tree.error(
                    Code.TIMES_OUT_OF_ORDER,
                    f"no date is after {first} and before {last} of its own year",
                    f"for a season across New Year, write day.date in {first} to {last}",
                )
        if not both.node.is_constant():
            self._bounds[both.node] = bounds
