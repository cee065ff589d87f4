"""Evaluate a formula on a long sample without leaving the cache."""

from collections.abc import Callable

import numpy as np

from copulanb.numerics.arrays import Array

_BLOCK_ROWS = 8192


def in_blocks(function: Callable[[Array], Array], rows: Array) -> Array:
    """One value for each row, from a few thousand rows at a time: the work arrays stay small."""
    if len(rows) <= 2 * _BLOCK_ROWS:
        return function(rows)
    values = np.empty(len(rows))
    for first in range(0, len(rows), _BLOCK_ROWS):
        values[first : first + _BLOCK_ROWS] = function(rows[first : first + _BLOCK_ROWS])
    return values
