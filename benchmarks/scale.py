"""Time and memory at ten times the rows. n log n predicts a factor of 12 here."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy import stats

import copulanb as cn
from benchmarks.measure import Call, best_seconds, header, peak_megabytes, row, timed
from copulanb.estimation.methods import METHODS

SIZES = (100_000, 1_000_000)


def _seconds_and_megabytes(call: Call) -> tuple[float, float]:
    once: list[float] = []
    megabytes = peak_megabytes(lambda: once.append(timed(call)[0]))
    return once[0] if once and once[0] > 2 else best_seconds(call, 2), megabytes


def _report(name: str, call_for: Callable[[int], Call]) -> None:
    call_for(1000)()
    (small, low), (large, high) = (_seconds_and_megabytes(call_for(n)) for n in SIZES)
    row(name, small, large, large / small, f"{low:.0f}", f"{high:.0f}")


def _fit(copula: Any, method: str, n: int) -> Call:
    margins = [stats.norm] * copula.dim if method in ("ifm", "ml") else None
    return partial(cn.fit, stats.norm.ppf(copula.rvs(n, 0)), copula.name, method, margins)


def _read(folder: Path, n: int) -> Call:
    table = pd.DataFrame(cn.Gumbel(2, 3).rvs(n, 0), columns=["a", "b", "c"])
    table.to_csv(folder / f"{n}.csv", index=False)
    return partial(cn.read_table, folder / f"{n}.csv")


def main() -> None:
    header("Job", "100,000 rows, s", "1,000,000 rows, s", "Factor", "MB", "MB at 1,000,000")
    for method in METHODS:
        _report(f"Gumbel, {method}", partial(_fit, cn.Gumbel(2), method))
    for method in ("cml", "md-cvm"):
        _report(f"t with df free, {method}", partial(_fit, cn.StudentT(0.5, 5), method))
    for dim in (3, 5):
        for method in ("cml", "itau", "md-cvm", "md-kendall-cvm"):
            _report(f"Gumbel, d = {dim}, {method}", partial(_fit, cn.Gumbel(2, dim), method))
    with tempfile.TemporaryDirectory() as folder:
        _report("read_table", partial(_read, Path(folder)))
