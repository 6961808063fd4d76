"""`legality compile`."""

import numpy as np

from legality.engine.evaluation.compiled.loading import load


def compile() -> None:
    """Compile the fast evaluator now, and keep it on disk. Use it to build an image.

    Example: legality compile
    """
    from legality.engine.evaluation.windows import totals

    load()
    totals([np.ones(1)], [[np.zeros(1)] * 3], np.zeros(1, np.intp), None)
    print("The evaluator is compiled and on disk")
