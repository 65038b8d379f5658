"""All of a run as NumPy arrays, for the user's own scripts."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .fields import Grid, field_names, list_fields, nearest_fields, read_grid
from .results import Array, Results, Table


@dataclass(frozen=True, repr=False)
class Run:
    """A table that the run has not written is an empty dictionary."""

    settings: dict[str, str]  # By "Section/Key".
    summary: dict[str, Any]
    flow: Table  # Each column by [step].
    spheres: Table  # By [step, sphere].
    obstacles: Table  # By [step, cylinder].
    profiles: Table  # By [time, plane].
    field_times: Array  # Those of all snapshots.
    field_time: float | None  # That of the one in `fields`.
    fields: Table  # By [x, y, z], and then by component.
    x: Array
    y: Array
    z: Array


def read_run(directory: Path, time: float | None,
             names: Sequence[str] | None) -> Run:
    results = Results(directory)
    times = np.array([when for when, _ in list_fields(results)])
    found, grid = None, Grid(3 * [np.empty(0)], {})
    if names or (names is None and (times.size or time is not None)):
        found, file = nearest_fields(results, time)
        grid = read_grid(results, file, names or field_names(file))
    return Run(results.settings, results.summary, results.flow,
               results.spheres if results.sphere_count else {},
               results.obstacles if results.channel.cylinders.size else {},
               results.profiles, times, found, grid.fields, *grid.axes)
