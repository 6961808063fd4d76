"""Each method by name. A method goes on from the checkpoint's pairings, and tells it each better plan."""

from collections.abc import Callable

from solver.pairing.methods import enumerate, multistart, roundtrips
from solver.pairing.methods.column_generation import method as priced
from solver.pairing.methods.result import Result
from solver.pairing.model.checkpoint import Checkpoint
from solver.pairing.model.objective import Objective

METHODS: dict[str, Callable[[Objective, Checkpoint], Result]] = {
    "priced": priced.solve,
    "enumerate": enumerate.solve,
    "roundtrips": roundtrips.solve,
    "multistart": multistart.solve,
}
