"""Give a simulated sample the ties of the data."""

from dataclasses import dataclass

import numpy as np

from copulanb.numerics.arrays import Array


@dataclass(frozen=True)
class Ranks:
    """The ranks of a sample, from 1 to n: tied values get their average, or the highest."""

    average: Array
    highest: Array


class TiePattern:
    """Which of the ordered values of each column coincide.

    If the third to fifth smallest values of a column are equal, `impose` makes the third to fifth
    smallest values of that column equal in any other sample.
    """

    def __init__(self, values: Array) -> None:
        ordered = np.sort(values.T, axis=1)
        lowest = np.array([np.searchsorted(column, column, "left") + 1 for column in ordered])
        highest = np.array([np.searchsorted(column, column, "right") for column in ordered])
        self._average = (lowest + highest) / 2
        self._highest = highest.astype(float)
        self.tied_columns: Array = (lowest != highest).any(axis=1)
        largest_group = int((highest - lowest).max()) + 1
        self.has_ties = largest_group > 1
        # A group of ties moves an estimate by about its share, against an error of 1 / sqrt(n).
        self.is_coarse = bool(largest_group > max(1, np.sqrt(len(values)) / 4))

    def impose(self, sample: Array) -> Ranks:
        """Rank a sample of the data's shape; for the data themselves these are their ranks."""
        average = np.empty(sample.shape)
        highest = np.empty(sample.shape) if self.has_ties else average
        for j, column in enumerate(sample.T):
            order = column.argsort()
            average[:, j][order] = self._average[j]
            if self.has_ties:
                highest[:, j][order] = self._highest[j]
        return Ranks(average, highest)

    def notes(self, names: list[str], remedy: str) -> tuple[str, ...]:
        """Name the columns that have ties, and say what the test did about them."""
        tied = [repr(name) for name, flag in zip(names, self.tied_columns) if flag]
        if not tied:
            return ()
        columns = f"column {tied[0]}" if len(tied) == 1 else f"columns {', '.join(tied)}"
        return (f"ties in {columns}; {remedy}",)


def break_ties(ranks: Array, generator: np.random.Generator) -> Array:
    """Turn whole-numbered ranks into the ranks 1 to n, ordering equal ones at random."""
    return distinct_ranks(ranks, generator.random(ranks.shape))


def distinct_ranks(ranks: Array, places: Array) -> Array:
    """Turn whole-numbered ranks into the ranks 1 to n, ordering equal ones by places in [0, 1]."""
    jittered = ranks + places / 2
    distinct = np.empty(ranks.shape)
    np.put_along_axis(distinct, jittered.argsort(axis=0), np.arange(1, len(ranks) + 1)[:, None], 0)
    return distinct
