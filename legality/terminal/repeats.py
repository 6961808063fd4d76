"""A flag that takes one value, and is given several."""

import sys
from collections import Counter
from typing import Any

from typer.core import TyperCommand


class NoticingRepeats(TyperCommand):
    """The last value counts, so that an alias can be overruled, but the user hears of it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = self.make_parser(ctx).parse_args(args=list(args))[2]
        for flag, count in Counter(given).items():
            switch = getattr(flag, "is_flag", False) and not flag.secondary_opts
            if count > 1 and not flag.multiple and not switch:
                words = f"{flag.opts[0]} takes one value, and is given {count} times; only the last counts"
                print(f"warning: {words}", file=sys.stderr)
        return super().parse_args(ctx, args)
