"""The ways to solve, one file each. To add one, write a `Method` and name it here."""

from solver.methods import enumerate, multistart, priced, roundtrips
from solver.methods.job import Method

METHODS: dict[str, Method] = {
    "priced": priced.solve,
    "enumerate": enumerate.solve,
    "roundtrips": roundtrips.solve,
    "multistart": multistart.solve,
}
