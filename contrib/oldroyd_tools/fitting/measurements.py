"""Frequency sweeps and flow curves, in SI units and in ascending order.

A value that the table lacks is NaN. All that is left out goes into `warnings`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..launch import UserError
from ..results import Array
from .blocks import read_blocks
from .kinds import FEWEST_POINTS, FLOW, SWEEP, Kind
from .quantities import (ANGULAR_FREQUENCY, FREQUENCY, LOSS, N1, RATE, STORAGE,
                         STRESS, VISCOSITY)
from .values import Hints, Values

# The columns that a block has, by name. The first is the one that is swept.
Columns = dict[str, Array]


@dataclass(frozen=True)
class Selection:
    path: Path
    block: int | str | None = None  # Numbers, a part of a name, or "all".
    window: tuple[float, float] = (0, np.inf)  # In rad/s or 1/s.
    headings: list[str] | None = None  # In place of the file's own.


@dataclass(frozen=True)
class Sweep:
    place: str  # The file, the line and the name of the test.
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
    sweep = Sweep(*_read(selection, SWEEP, _moduli, hints, warnings))
    _require_points(sweep.place, "frequencies with G' and G''",
                    sweep.frequency[np.isfinite(sweep.storage * sweep.loss)])
    return sweep


def read_flow_curve(selection: Selection, hints: Hints,
                    warnings: list[str]) -> FlowCurve:
    curve = FlowCurve(*_read(selection, FLOW, _flow, hints, warnings))
    _require_points(curve.place, "shear rates with a viscosity",
                    curve.rate[np.isfinite(curve.viscosity)])
    return curve


def _moduli(values: Values) -> Columns:
    return {"frequency": values.read(FREQUENCY, ANGULAR_FREQUENCY),
            "G'": values.read(STORAGE), "G''": values.read(LOSS)}


def _flow(values: Values) -> Columns:
    rate = values.read(RATE)
    columns = {"shear rate": rate, "viscosity": _viscosity(values, rate)}
    return columns | ({"N1": values.read(N1)} if values.has(N1) else {})


def _viscosity(values: Values, rate: Array) -> Array:
    if not values.has(VISCOSITY):
        return values.read(STRESS) / rate
    viscosity = values.read(VISCOSITY)
    if not values.has(STRESS):
        return viscosity
    quotient = values.read(STRESS) / rate
    values.require_agreement(viscosity, quotient, (RATE, STRESS, VISCOSITY),
                             "The viscosity and the shear stress")
    # With a fixed number of decimals, either may have hardly any digits left.
    is_coarse = values.rounding(VISCOSITY) > np.maximum(
        0.005, values.rounding(RATE, STRESS))
    return np.where(np.isnan(viscosity) | is_coarse & np.isfinite(quotient),
                    quotient, viscosity)


def _read(selection: Selection, kind: Kind,
          columns_of: Callable[[Values], Columns], hints: Hints,
          warnings: list[str]) -> tuple[str, list[str], Array, Array, Array]:
    """The place, the headings, and the rows within the window, sorted."""
    blocks = read_blocks(selection.path, kind, selection.block,
                         selection.headings)
    warnings += dict.fromkeys(warning for block in blocks
                              for warning in block.table.warnings)
    used, parts = [], []
    for block in blocks:
        values = Values(block, hints)
        columns = columns_of(values)
        warnings += values.doubts(columns)
        used += values.used
        parts.append([*columns.values(), np.full(len(block.rows), np.nan)][:3])

    x, first, second = np.hstack(parts)
    low, high = selection.window
    # A limit should admit the point that the rheometer set to about that value.
    inside = np.flatnonzero((x >= 0.999 * low) & (x <= 1.001 * high))
    order = inside[np.argsort(x[inside])]
    return (" and ".join(block.place for block in blocks),
            list(dict.fromkeys(used)), x[order], first[order], second[order])


def _require_points(place: str, what: str, x: Array) -> None:
    # The span tells a sweep of the amplitude, whose frequency only jitters.
    if np.unique(x).size < FEWEST_POINTS or x[-1] < 1.5 * x[0]:
        raise UserError(f"{place}: A fit needs at least {FEWEST_POINTS} clearly"
                        f" different {what}. Choose another test, or a wider "
                        "range.")
