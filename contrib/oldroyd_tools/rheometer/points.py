"""The points of a flow curve, each pooled from the runs of its seeds."""

import math
from dataclasses import dataclass

from .. import rheology, viscometry
from ..launch import UserError
from ..results import Results
from ..runner import Status
from ..steady import Mean, pool
from ..sweep import name_for
from ..viscometry import Readings
from .fluid import steady_viscosity
from .plan import Plan, Sample

# Each viscosity, the shear rate that goes with it, and its relative value.
RELATIVE = [("viscosity", "mean_shear_rate", "relative_viscosity"),
            ("core_viscosity", "core_shear_rate", "core_relative_viscosity")]


@dataclass(frozen=True)
class Measurement:
    sample: Sample
    run: Results
    readings: Readings


@dataclass(frozen=True)
class Point:
    settings: dict[str, str]  # Those that tell it from the others.
    measurements: list[Measurement]
    readings: Readings

    @property
    def name(self) -> str:
        return name_for(self.settings)

    @property
    def volume_fraction(self) -> float:
        """That of the whole number of bodies which it really has."""
        return rheology.volume_fraction(self.measurements[0].run)


def collect(plan: Plan, statuses: list[Status],
            wall_layer: float) -> list[Point]:
    """The points that have a finished run."""
    by_point: dict[str, list[Measurement]] = {}
    for sample, status in zip(plan.samples, statuses):
        if status == Status.FINISHED:
            run = Results(sample.case.directory)
            by_point.setdefault(name_for(sample.point), []).append(
                Measurement(sample, run, viscometry.measure(run, wall_layer)))

    points = []
    for measurements in by_point.values():
        sample = measurements[0].sample
        readings = pool_readings([each.readings for each in measurements])
        readings |= _relative(readings, sample.settings)
        points.append(Point(sample.point, measurements, readings))
    return points


def pool_readings(all_readings: list[Readings]) -> Readings:
    """Those that all the runs have."""
    return {name: pool([readings[name] for readings in all_readings])
            for name in viscometry.LABELS
            if all(name in readings for readings in all_readings)}


def _relative(readings: Readings, settings: dict[str, str]) -> Readings:
    """Each viscosity over the bare fluid's at the same shear rate."""
    relative = {}
    for viscosity, rate, name in RELATIVE:
        if math.isfinite(readings.get(viscosity, Mean()).value
                         * readings.get(rate, Mean()).value):
            try:
                own = steady_viscosity(settings, readings[rate].value)
                relative[name] = readings[viscosity] / own
            except UserError as error:
                relative[name] = Mean(doubt=str(error))
    return relative
