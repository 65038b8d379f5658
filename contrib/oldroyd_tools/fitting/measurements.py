"""Frequency sweeps and flow curves, in SI units and in ascending order.

A value that the table lacks is NaN. All that is left out goes into `warnings`.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..results import Array
from .quantities import (ANGULAR_FREQUENCY, FREQUENCY, LOSS, N1, RATE, STORAGE,
                         STRESS, VISCOSITY)
from .table import Kind, read_block
from .values import Hints, Values

FEWEST_POINTS = 3

SWEEP = Kind(needs=((FREQUENCY, ANGULAR_FREQUENCY), (STORAGE,), (LOSS,)),
             optional=(), foreign=(), block_option="--block",
             example="Frequency [Hz]; G' [Pa]; G'' [Pa]")
# A sweep may list the amplitudes of the rate and the stress by the same names.
FLOW = Kind(needs=((RATE,), (VISCOSITY, STRESS)), optional=(N1,),
            foreign=(LOSS,), block_option="--flow-block",
            example="Shear rate [1/s]; Viscosity [Pa s]")


@dataclass(frozen=True)
class Selection:
    path: Path
    block: int | None = None
    window: tuple[float, float] = (0, np.inf)  # In rad/s or 1/s.


@dataclass(frozen=True)
class Sweep:
    place: str  # The file and the header's line.
    columns: list[str]
    frequency: Array  # Angular.
    storage: Array
    loss: Array


@dataclass(frozen=True)
class FlowCurve:
    place: str
    columns: list[str]
    rate: Array
    viscosity: Array
    n1: Array


def read_sweep(selection: Selection, hints: Hints,
               warnings: list[str]) -> Sweep:
    block = read_block(selection.path, SWEEP, selection.block, warnings)
    values = Values(block, hints)
    columns = {"frequency": values.read(FREQUENCY, ANGULAR_FREQUENCY),
               "G'": values.read(STORAGE), "G''": values.read(LOSS)}
    frequency, storage, loss = _select(values, columns, selection, warnings)
    _require_points(values, "frequencies with G' and G''",
                    frequency[np.isfinite(storage * loss)])
    return Sweep(f"{block.path}:{block.line}", values.used, frequency, storage,
                 loss)


def read_flow_curve(selection: Selection, hints: Hints,
                    warnings: list[str]) -> FlowCurve:
    block = read_block(selection.path, FLOW, selection.block, warnings)
    values = Values(block, hints)
    rate = values.read(RATE)
    columns = {"shear rate": rate, "viscosity": _viscosity(values, rate)}
    if values.has(N1):
        columns["N1"] = values.read(N1)
    rate, viscosity, *n1 = _select(values, columns, selection, warnings)
    _require_points(values, "shear rates with a viscosity",
                    rate[np.isfinite(viscosity)])
    return FlowCurve(f"{block.path}:{block.line}", values.used, rate, viscosity,
                     n1[0] if n1 else np.full_like(rate, np.nan))


def _viscosity(values: Values, rate: Array) -> Array:
    if not values.has(VISCOSITY):
        return values.read(STRESS) / rate
    viscosity = values.read(VISCOSITY)
    if values.has(STRESS):
        values.require_agreement(viscosity * rate, values.read(STRESS),
                                 "The viscosity and the shear stress")
    return viscosity


def _select(values: Values, columns: dict[str, Array], selection: Selection,
            warnings: list[str]) -> list[Array]:
    """The rows within the window, sorted by the first column."""
    path, (low, high) = selection.path, selection.window
    x_name, x = next(iter(columns.items()))
    for name, column in columns.items():
        if gaps := ", ".join(map(str, values.lines[np.isnan(column)])):
            warnings.append(f"{path}:{gaps}: Left out {name}, which is missing "
                            "or not positive.")
    steps = np.diff(x[np.isfinite(x)])
    if (steps > 0).any() and (steps < 0).any():
        warnings.append(f"{path}:{values.block.line}: The {x_name} goes both "
                        "up and down. If these are several samples or "
                        "temperatures, keep one: all are fitted as one fluid.")
    # A limit should admit the point that the rheometer set to about that value.
    inside = np.flatnonzero((x >= 0.999 * low) & (x <= 1.001 * high))
    order = inside[np.argsort(x[inside])]
    return [column[order] for column in columns.values()]


def _require_points(values: Values, what: str, x: Array) -> None:
    # The span tells a sweep of the amplitude, whose frequency only jitters.
    if np.unique(x).size < FEWEST_POINTS or x[-1] < 1.5 * x[0]:
        raise values.block.error(
            f"A fit needs at least {FEWEST_POINTS} clearly different {what}. "
            "Choose another table, or a wider range.")
