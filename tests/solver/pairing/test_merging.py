import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.pairing.model.objective import _groups


@pytest.mark.parametrize("entries", [0, 30, 60, 120])
def test_columns_are_grouped_as_their_shared_rows_connect_them(entries):
    for seed in range(20):
        owners, rows = np.random.default_rng(seed).integers(50, size=(2, entries))
        links = sparse.csr_array((np.ones(entries), (owners, 50 + rows)), shape=(100, 100))
        labels = connected_components(links, directed=False)[1][:50].tolist()
        assert _groups(owners, rows, 50, 50).tolist() == [labels.index(label) for label in labels]
