"""`legality schema`."""

from enum import StrEnum
from typing import Annotated

import typer

from legality.rules.loading.schema import schema_text


class Kind(StrEnum):
    RULESET = "ruleset"
    TEST = "test"


def schema(kind: Annotated[Kind, typer.Argument(help="Which kind of YAML file.")]) -> None:
    """Print a JSON Schema, which gives editors completion and checks.

    Example: legality schema ruleset > ruleset.schema.json
    """
    print(schema_text(kind), end="")
