"""What a rheometer reads from one run: of the whole cell, and of its core.

The core is the part of the gap that lies clear of the layers of bodies at the
walls. It has a shear rate and a volume fraction of its own.
"""

import math
from dataclasses import replace

import numpy as np

from . import mirror, rheology
from .results import Array, Results
from .steady import Mean, bin_means, mean_since, steady_mean, steady_ratio

# In diameters of the largest body.
WALL_LAYER, THINNEST_CORE = 2.0, 1.0

# Bodies meet new neighbors about once in a unit of strain. A shorter run than
# this may look well averaged, and yet show only where they were placed.
LEAST_STRAIN = 20

# Forcing that stays within this share of its last value is constant.
CONSTANT_FORCING = 1e-3

# A flow that is slower by this factor than it has been has stopped.
STANDSTILL = 1e-6

Readings = dict[str, Mean]

LABELS = {
    "mean_shear_rate": "shear rate",
    "mean_shear_stress": "shear stress",
    "viscosity": "viscosity",
    "relative_viscosity": "relative viscosity",
    "mean_n1": "N1",
    "mean_n2": "N2",
    "core_volume_fraction": "core's volume fraction",
    "core_shear_rate": "core's shear rate",
    "core_viscosity": "core's viscosity",
    "core_relative_viscosity": "core's relative viscosity",
    "core_n1": "core's N1",
    "core_n2": "core's N2",
    "frequency": "angular frequency",
    "strain_amplitude": "strain amplitude",
    "storage_modulus": "G'",
    "loss_modulus": "G''",
    "third_harmonic": "third harmonic / first",
}
COLUMNS = ["steady_from",
           *(name + end for name in LABELS for end in ("", "_error")), "doubts"]


def measure(run: Results, wall_layer: float = WALL_LAYER, *,
            with_placement: bool = True) -> Readings:
    """The moduli of an oscillation, or else all steady means that it has.

    Without `with_placement`, the bars are those of the series in time alone.
    They suit the difference between two runs of one seed.
    """
    if not run.failure and (moduli := rheology.moduli_of(run)):
        values = {"frequency": moduli.frequency,
                  "strain_amplitude": moduli.strain_amplitude,
                  "storage_modulus": moduli.storage,
                  "loss_modulus": moduli.loss,
                  "third_harmonic": moduli.harmonics[2]}
        return {name: Mean(value, start=moduli.start)
                for name, value in values.items()}

    readings = of_cell(run)
    viscosity = readings.get("viscosity", Mean())
    if run.sphere_count and run.profiles and not math.isnan(viscosity.value):
        readings |= of_core(run, viscosity.start, wall_layer)
        if with_placement:
            readings |= _allow_for_placement(run, readings, wall_layer)

    strain = abs(run.flow["strain"][-1] - np.interp(
        viscosity.start, run.flow["time"], run.flow["strain"]))
    if run.sphere_count > 1 and strain < LEAST_STRAIN:
        doubt = (f"too short for a bar, with a strain of {strain:.2g} after "
                 f"the start-up, of the {LEAST_STRAIN} in which bodies mix")
        # What has settled to a constant has no correlation time.
        readings |= {name: replace(mean, error=math.nan, doubt=doubt)
                     for name, mean in readings.items()
                     if mean.correlation_time > 0}
    return readings


def of_cell(run: Results) -> Readings:
    """The whole cell's means. Only walls that shear it give a viscosity."""
    flow = run.flow
    time, rate, stress = flow["time"], flow["shear_rate"], flow["shear_stress"]
    columns = {"mean_shear_rate": rate, "mean_shear_stress": stress,
               "mean_n1": flow["n1"], "mean_n2": flow["n2"]}
    is_sheared = run.has_set_stress or bool(rate.any())
    if doubt := unsteadiness(run):
        return dict.fromkeys([*columns, *is_sheared * ["viscosity"]],
                             Mean(doubt=doubt))

    readings = {}
    since = forcing_start(run)
    if is_sheared:
        readings["viscosity"] = viscosity = (
            steady_ratio(time, stress, rate, since)
            if abs(rate[-1]) > STANDSTILL * abs(rate).max()
            else Mean(doubt="the walls have come to rest"))
        # A normal stress is too noisy to show a start-up that the stress has.
        since = float(np.fmax(since, viscosity.start))
    scale = _stress_scale(run)
    return readings | {
        name: steady_mean(time, column, since, 0 if column is rate else scale)
        for name, column in columns.items()}


def unsteadiness(run: Results) -> str:
    """Why the run can have no steady mean at all, or nothing."""
    if run.failure:
        return "the run failed"
    begin, end = run.last_change, run.flow["time"][-1]
    if run.flow["time"].size > 2 and (
            forcing_start(run) - begin > 0.9 * (end - begin)):
        return (f"the shear {'stress' if run.has_set_stress else 'rate'} "
                "changes until the end")
    return ""


def forcing_start(run: Results) -> float:
    """The time from which the fluid and the walls' forcing stay the same."""
    time, forcing = run.flow["time"], run.flow["shear_rate"]
    if run.has_set_stress:
        if _is_number(run.settings["Flow/Shear stress"]):
            forcing = np.zeros_like(time)
        else:
            forcing = run.flow["wall_stress"]
    last = forcing[-1]
    is_earlier = abs(forcing - last) > CONSTANT_FORCING * abs(last)
    if run.last_change > 0:
        is_earlier |= time <= run.last_change
    return float(time[np.flatnonzero(is_earlier).max(initial=-1) + 1])


def core_height(run: Results, wall_layer: float = WALL_LAYER) -> float:
    """The core reaches from minus this to this. It is 0 if there is none."""
    diameter = 2 * run.semi_axes.max()
    height = float(run.size[2] / 2 - wall_layer * diameter)
    return height if 2 * height > 0.999 * THINNEST_CORE * diameter else 0.0


def of_core(run: Results, since: float,
            wall_layer: float = WALL_LAYER) -> Readings:
    """The core's means, from profiles.csv."""
    if not (height := core_height(run, wall_layer)):
        return {"core_viscosity": Mean(doubt=(
            f"layers of {wall_layer:g} diameters at the walls leave no core"))}

    profiles = run.profiles
    time, z = profiles["time"][:, 0], profiles["z"][0]
    edges = np.array([-height, height])

    def across(name: str) -> Array:
        return bin_means(z, profiles[name].T, edges)[0]

    rate = np.array([np.diff(np.interp(edges, z, speed))[0]
                     for speed in profiles["velocity"]]) / (2 * height)
    viscosity = steady_ratio(time, across("shear_stress"), rate, since)
    since = float(np.fmax(since, viscosity.start))
    scale = _stress_scale(run)

    def beside_viscosity(values: Array, size: float) -> Mean:
        """The state that the viscosity belongs to, even if it drifts."""
        mean = steady_mean(time, values, since, size)
        if math.isnan(viscosity.value):
            return mean
        return replace(mean, value=float(mean_since(time, values, since)),
                       start=since)

    return {
        "core_volume_fraction": beside_viscosity(across("volume_fraction"), 1),
        "core_shear_rate": beside_viscosity(rate, 0),
        "core_viscosity": viscosity,
        "core_n1": steady_mean(time, across("n1"), since, scale),
        "core_n2": steady_mean(time, across("n2"), since, scale)}


def _allow_for_placement(run: Results, readings: Readings,
                         wall_layer: float) -> Readings:
    """Those whose bars the mirror symmetry can tell, each with the larger."""
    if not (scatter := mirror.scatter_of(run, readings["viscosity"].start)):
        return {}

    def size(name: str) -> float:
        return abs(readings[name].value)

    # The stress is the same at all heights, so a viscosity varies as the rate.
    relative = scatter.rate_error(1) / size("mean_shear_rate")
    response = "mean_shear_rate" if run.has_set_stress else "mean_shear_stress"
    errors = {name: relative * size(name) for name in ("viscosity", response)}
    if share := 2 * core_height(run, wall_layer) / run.size[2]:
        errors["core_volume_fraction"] = scatter.fraction_error(share)
        errors["core_shear_rate"] = rate_error = scatter.rate_error(share)
        errors["core_viscosity"] = (rate_error / size("core_shear_rate")
                                    * size("core_viscosity"))
    return {name: replace(readings[name], doubt="",
                          error=float(np.fmax(readings[name].error, error)))
            for name, error in errors.items()
            if math.isfinite(readings[name].value * error)}


def doubts(readings: Readings) -> list[str]:
    """Each reason for a missing value or bar, with the readings it affects."""
    names: dict[str, list[str]] = {}
    for name, mean in readings.items():
        if mean.doubt:
            names.setdefault(mean.doubt, []).append(LABELS[name])
    return [doubt if len(labels) == len(readings)
            else f"{', '.join(labels)}: {doubt}"
            for doubt, labels in names.items()]


def as_row(readings: Readings) -> dict[str, object]:
    """The cells of a table. One whose number is not known is empty."""
    first = readings.get("viscosity") or next(iter(readings.values()))
    numbers = {"steady_from": first.start}
    for name, mean in readings.items():
        numbers |= {name: mean.value, f"{name}_error": mean.error}
    return {**{name: "" if math.isnan(number) else number
               for name, number in numbers.items()},
            "doubts": "; ".join(doubts(readings))}


def _stress_scale(run: Results) -> float:
    """The usual size of the largest stress, before any late blow-up."""
    early = run.flow["time"] <= (run.last_change + run.flow["time"][-1]) / 2
    return max(float(np.median(abs(run.flow[name][early])))
               for name in ("shear_stress", "n1", "n2"))


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
