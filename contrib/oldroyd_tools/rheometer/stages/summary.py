"""A run's readings, as the summaries under doc/results hold them."""

import math
from collections.abc import Iterable

from ... import rheology, viscometry
from ...results import Results
from ...steady import Mean
from ...viscometry import Readings

# By name, a mean and its bar. What is not known is None.
Summary = dict[str, list[float | None]]
Summaries = dict[str, Summary]

# After a name: the same mean, with the bar of its series in time alone.
IN_TIME = "_in_time"


def summarize(run: Results) -> Summary:
    readings = viscometry.measure(run)
    in_time = viscometry.measure(run, with_placement=False)
    readings |= {name + IN_TIME: in_time[name] for name in in_time
                 if name in ("viscosity", "core_viscosity")}
    readings["volume_fraction"] = Mean(rheology.volume_fraction(run), 0)
    return {name: [None if math.isnan(number) else float(f"{number:.6g}")
                   for number in (mean.value, mean.error)]
            for name, mean in readings.items()}


def readings_of(summaries: Summaries, names: Iterable[str]) -> list[Readings]:
    """Of those runs that have been done."""
    def as_mean(value: float | None, error: float | None) -> Mean:
        if value is None:
            return Mean(doubt="unsteady")
        if error is None:
            return Mean(value, doubt="too short")
        return Mean(value, error)

    return [{key: as_mean(*pair) for key, pair in summaries[name].items()}
            for name in names if name in summaries]
