"""Draw the rows of sweep.csv or rheometer.csv against what was varied."""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import viscometry
from .drawing import panels, show_at_least
from .launch import UserError

Row = Mapping[str, object]

STEADY = ["viscosity", "mean_n1", "mean_n2"]
CORE = ["core_viscosity", "core_n1", "core_n2"]
OSCILLATING = ["storage_modulus", "loss_modulus", "third_harmonic"]
LAST = ["shear_stress", "n1", "flow_rate"]
OF_SPHERE = ["z", "vz", "wy"]

LOGARITHMIC_FROM = 20  # The ratio of the largest value to the least.
MOST_NAMED_CURVES = 10


def draw_sweep(table: Path) -> Figure:
    """The results against the key that has the most values."""
    with table.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row.get("time")]
    if not rows:
        raise UserError(f"{table} holds no results yet. Run the sweep again.")

    def rank(key: str) -> tuple[bool, int]:
        is_number = all(math.isfinite(number(row, key)) for row in rows)
        is_physical = is_number and not key.lower().endswith("seed")
        return is_physical, len({row[key] for row in rows})

    varied = [key for key in rows[0] if key and "/" in key and rank(key)[1] > 1]
    across, *others = sorted(varied, key=rank, reverse=True) or ["name"]
    groups = measured_groups(rows) or [LAST]
    if has_any(rows, "wy") and CORE not in groups:
        groups.append(OF_SPHERE)
    return draw(rows, across, others, groups)


def draw(rows: Sequence[Row], across: str, by: Sequence[str],
         groups: Sequence[Sequence[str]]) -> Figure:
    """A curve for each value of the columns `by`, and a row of panels for each
    of the `groups` of three columns."""
    figure, axes = panels(len(groups), 3, width=10.5, row_height=2.9)
    curves: dict[str, list[Row]] = {}
    for row in rows:
        label = ", ".join(f"{_label(key)} = {row[key]}" for key in by)
        curves.setdefault(label, []).append(row)

    for panel, name in zip(axes, (name for group in groups for name in group)):
        is_of_core = name in CORE and across == "volume_fraction"
        _draw_panel(panel, curves, "core_volume_fraction" if is_of_core
                    else across, name)
    if 1 < len(curves) <= MOST_NAMED_CURVES:
        axes[0].legend(fontsize=8)
    return figure


def measured_groups(rows: Sequence[Row]) -> list[list[str]]:
    return [names for names in (STEADY, CORE, OSCILLATING)
            if has_any(rows, names[0])]


def number(row: Row, name: str) -> float:
    """NaN if the cell is missing, empty or a word."""
    try:
        return float(str(row.get(name)))
    except ValueError:
        return math.nan


def has_any(rows: Sequence[Row], name: str) -> bool:
    return any(math.isfinite(number(row, name)) for row in rows)


def _draw_panel(panel: Axes, curves: Mapping[str, list[Row]], across: str,
                name: str) -> None:
    rows = [row for members in curves.values() for row in members]
    are_numbers = all(math.isfinite(number(row, across)) for row in rows
                      if row.get(across))
    for label, members in curves.items():
        if are_numbers:
            members = sorted(members, key=lambda row: number(row, across))
        _draw_curve(panel, [number(row, across) if are_numbers
                            else str(row[across]) for row in members],
                    members, name, label.replace("$", r"\$"))
    panel.set(xlabel=_label(across), ylabel=_label(name))
    if not are_numbers:
        panel.tick_params("x", labelrotation=30, labelsize=8)
    elif _spans_decades([number(row, across) for row in rows]):
        panel.set_xscale("log")
    _choose_scale(panel, rows, name)


def _draw_curve(panel: Axes, places: Sequence[float | str],
                rows: Sequence[Row], name: str, label: str) -> None:
    """A mean that should have a bar, and has none, gets an open marker."""
    values, errors = (np.array([number(row, column) for row in rows])
                      for column in (name, f"{name}_error"))
    line, *_ = panel.errorbar(places, values, np.nan_to_num(errors), marker="o",
                              markersize=4, capsize=2, label=label)
    if name not in OSCILLATING and name in viscometry.LABELS:
        panel.plot(places, np.where(np.isnan(errors), values, np.nan), "o",
                   color=line.get_color(), markerfacecolor="white", zorder=3)


def _choose_scale(panel: Axes, rows: Sequence[Row], name: str) -> None:
    values = [number(row, name) for row in rows]
    if _spans_decades(values) and not name.endswith(("n1", "n2")):
        panel.set_yscale("log")
        return
    # Round-off must not fill the panel.
    like = "mean_shear_stress" if name.endswith(("n1", "n2")) else name
    show_at_least(panel, 1e-3 * np.nanmax(
        [0, *(abs(number(row, like)) for row in rows)]))


def _spans_decades(values: Sequence[float]) -> bool:
    known = [value for value in values if math.isfinite(value)]
    return bool(known) and 0 < LOGARITHMIC_FROM * min(known) <= max(known)


def _label(column: str) -> str:
    words = column.rpartition("/")[2].replace("_", " ")
    if column in OF_SPHERE:
        return f"last {words} of sphere 0"
    return f"last {words}" if column in LAST else viscometry.LABELS.get(
        column, words)
