"""Sorts entries into rows, merging repeated terms."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from heatspec.arrays import Codes, Floats
from heatspec.evaluate.linear import Entries

CANCELLED = 1e-14  # what round-off leaves of terms that cancel, relative to their size


@dataclass
class Rows:
    """Compressed sparse rows."""

    starts: Codes
    columns: Codes
    values: Floats


def compress(entries: list[Entries], height: int, width: int) -> Rows:
    if not entries or not height or not width:
        return Rows(np.zeros(height + 1, np.int32), np.zeros(0, np.int32), np.zeros(0))
    from scipy.sparse import csr_array

    rows = np.concatenate([entry.rows for entry in entries], dtype=np.int32)
    columns = np.concatenate([entry.columns for entry in entries if entry.columns is not None])
    values = np.concatenate([entry.values for entry in entries])
    matrix = csr_array((values, (rows, columns)), shape=(height, width))
    if matrix.nnz < len(values):
        sizes = csr_array((np.abs(values), (rows, columns)), shape=(height, width)).data
        matrix.data[np.abs(matrix.data) < CANCELLED * sizes] = 0
    matrix.eliminate_zeros()
    return Rows(matrix.indptr, matrix.indices, matrix.data)
