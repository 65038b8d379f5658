"""Check any run for what no true solution does: see complaints().

Each check measures something without a unit at each step, and has a limit for
it. A radius is the run's least semi-axis, and History defines the other scales.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..results import Array, Results
from .history import STRESSES, History, windows

# A zigzag reverses in most of this many steps. A spike reverses in three.
ZIGZAG_STEPS = 11
# A body that crosses the grid ripples its loads by about 1% at three cells to
# the radius, and can do so every other step. The limits leave room for that.
STRESS_ZIGZAG = 0.02
VELOCITY_ZIGZAG = 0.05
# A step is a strain of 0.04 at most, and follows each closing gap. So only an
# impact changes a stress by half, or a velocity by the whole of its scale.
STRESS_LEAP = 0.5
VELOCITY_LEAP = 1.0
# Steps have collapsed if this many in a row are, on average, COLLAPSE times
# shorter than usual. Closing a smooth gap to 1e-6 radii takes about forty.
COLLAPSE_STEPS = 100
COLLAPSE = 1000.0
USUAL_STRAIN = 0.025
# Over DRIFT_STRAIN, a body travels ten radii or so, and a scheme of second
# order stays within 0.5% of that. The limit is in radii, and in radians.
DRIFT_STRAIN = 5.0
DRIFT = 0.05
# How far a gap may fall below the roughness, as a share of it: a hundred times
# the flow solver's tolerance. Smooth bodies count as SMOOTH radii rough here.
OVERLAP = 0.01
SMOOTH = 1e-6
# The grid's error in a stress is about 1%. The limit is a share of the power
# of the undisturbed flow and of settling, or of their work in a unit of strain.
NEGATIVE_WORK = 0.01

MOTIONS = ["vx", "vy", "vz", "wx", "wy", "wz"]


class Finding(NamedTuple):
    """The worst value of a check, and when and in what it was."""

    value: float
    time: float = 0.0
    subject: str = ""


class Check(NamedTuple):
    measure: Callable[[History], Finding]
    limit: float


def _worst(values: Array, time: Array, subjects: list[str]) -> Finding:
    """Of values by [time, subject], whose subjects may span several axes."""
    if values.size == 0:
        return Finding(0.0)
    values = values.reshape(len(values), -1)
    row, column = np.unravel_index(values.argmax(), values.shape)
    return Finding(max(0.0, float(values[row, column])), float(time[row]),
                   subjects[column])


def _bodies(run: History) -> list[str]:
    return [f"body {body}" for body in range(len(run.masses))]


def _motions(run: History) -> list[str]:
    return [f"{name} of {body}" for body in _bodies(run) for name in MOTIONS]


def _unexplained(run: History, values: Array, impacts: Array,
                 scale: Array) -> Array:
    """Each step's change over `scale`, less what jumps and impacts explain."""
    change = np.diff(values.reshape(len(values), -1), axis=0)
    size = np.maximum(abs(change) - impacts[:, np.newaxis], 0)
    size[run.after_jumps] = 0
    return np.sign(change) * size / scale[:-1, np.newaxis]


def _stress_changes(run: History) -> Array:
    return _unexplained(run, run.stresses, run.impact_stress, run.stress_scale)


def _velocity_changes(run: History) -> Array:
    return _unexplained(run, run.velocities, run.impact_velocity,
                        run.velocity_scale)


def _undone(changes: Array) -> Array:
    """How much of a step's change the next one undoes."""
    return np.where(changes[1:] * changes[:-1] < 0,
                    np.minimum(abs(changes[1:]), abs(changes[:-1])), 0.0)


def _zigzag(changes: Array) -> Array:
    """What is undone in most steps."""
    undone = _undone(changes)
    if len(undone) == 0:
        return undone
    return np.median(windows(undone, ZIGZAG_STEPS - 1), -1)


def stress_zigzag(run: History) -> Finding:
    return _worst(_zigzag(_stress_changes(run)), run.time[2:], STRESSES)


def velocity_zigzag(run: History) -> Finding:
    return _worst(_zigzag(_velocity_changes(run)), run.time[2:], _motions(run))


def stress_leap(run: History) -> Finding:
    # A new contact can lock a chain of rigid bodies, whose stress then jumps
    # by any factor. Only with inertia may it jump back at once, as an impulse.
    changes = _stress_changes(run)
    spikes = np.pad(_undone(changes), [(0, 1), (0, 0)])[:len(changes)]
    spikes[run.impact_stress > 0] = 0
    at_impacts = run.impact_velocity > 0
    changes[at_impacts] = spikes[at_impacts]
    return _worst(abs(changes), run.time[1:], STRESSES)


def velocity_leap(run: History) -> Finding:
    return _worst(abs(_velocity_changes(run)), run.time[1:], _motions(run))


def step_collapse(run: History) -> Finding:
    if (run.results.settings.get("Time/Step", "auto") != "auto"
            or len(run.step) < COLLAPSE_STEPS):
        return Finding(0.0)
    means = np.convolve(run.step, np.ones(COLLAPSE_STEPS) / COLLAPSE_STEPS,
                        "valid")
    return _worst(USUAL_STRAIN / (run.rate * means),
                  run.time[COLLAPSE_STEPS:], ["the step"])


def _drift(run: History, moves: Array, velocities: Array) -> Finding:
    """How far the sum of the moves leaves the integral of the velocities."""
    integrals = (run.step[:, np.newaxis, np.newaxis]
                 * (velocities[1:] + velocities[:-1]) / 2)
    errors = moves - integrals
    errors[run.jumps] = 0  # The trapezoidal rule does not hold there.
    total = np.cumsum([np.zeros_like(errors[0]), *errors], axis=0)
    start = np.searchsorted(run.time, run.time - DRIFT_STRAIN / run.rate)
    return _worst(np.linalg.norm(total - total[start], axis=-1), run.time,
                  _bodies(run))


def displacement_drift(run: History) -> Finding:
    return _drift(run, np.diff(run.results.vectors(), axis=0) / run.radius,
                  run.results.vectors("v") / run.radius)


def rotation_drift(run: History) -> Finding:
    w = run.results.spheres["qw"][..., np.newaxis]
    q = run.results.vectors("q")
    # The product of each quaternion with the inverse of the one before.
    cosine = w[1:] * w[:-1] + (q[1:] * q[:-1]).sum(-1, keepdims=True)
    axis = w[:-1] * q[1:] - w[1:] * q[:-1] + np.cross(q[:-1], q[1:])
    half_angle = np.arctan2(np.linalg.norm(axis, axis=-1, keepdims=True),
                            abs(cosine))
    turns = 2 * np.sign(cosine) * axis / np.sinc(half_angle / np.pi)
    return _drift(run, turns, run.results.vectors("w"))


def overlap(run: History) -> Finding:
    gaps, contacts = run.gaps
    names = [f"bodies {bodies[0]} and {bodies[1]}" if len(bodies) == 2
             else f"body {bodies[0]} and a wall" for bodies in contacts]
    depths = (run.roughness - gaps) / max(run.roughness, SMOOTH * run.radius)
    return _worst(depths, run.time, names)


def _power(run: History) -> Array:
    """Of the walls, gravity and the pressure, seen from between the walls."""
    flow, channel = run.results.flow, run.results.channel
    gradient = flow.get("pressure_gradient",
                        run.number("Flow/Pressure gradient"))
    frame = run.number("Flow/Mean velocity")
    velocities = run.results.vectors("v") - [frame, 0, 0]
    return (flow["wall_stress"] * flow["shear_rate"] * run.volume
            + (velocities * run.weights).sum((1, 2))
            - gradient * channel.size[0]
            * (flow["flow_rate"] - frame * channel.area))


def _usual_power(run: History) -> float:
    return (run.viscosity * run.shear_rate**2 * run.volume
            + np.linalg.norm(run.weights, axis=1).sum() * run.speed)


def _initial_energy(run: History) -> float:
    """An upper bound on what the bodies, the fluid and the polymer hold."""
    results = run.results
    velocities = (results.vectors("v")[0]
                  - [run.number("Flow/Mean velocity"), 0, 0])
    rim_speeds = results.vectors("w")[0] * results.semi_axes.max(1)[:, None]
    energy = run.masses @ (velocities**2 / 2 + rim_speeds**2 / 5).sum(1)
    if run.has_fluid_inertia:  # No fluid is faster than the walls or settling.
        fastest = max(run.shear_rate * results.size[2] / 2, run.speed)
        energy += run.fluid_density * run.volume * fastest**2 / 2
    if results.flow["max_trace"][0] > 3:
        # Its energy is below tr(tau) / 2, and that below eta lambda rate^2.
        slowest = results.numbers("Fluid/Relaxation time").max()
        energy += run.viscosity * slowest * run.shear_rate**2 * run.volume
    return energy


def negative_work(run: History) -> Finding:
    """What the drive has taken out, beyond what there was at the start."""
    # A step's loads are those at its end, however briefly they act.
    work = _initial_energy(run) + np.cumsum(run.step * _power(run)[1:])
    return _worst(-work * run.rate / _usual_power(run), run.time[1:],
                  ["the work"])


def negative_power(run: History) -> Finding:
    """Where nothing stores energy, the drive must do work at every instant."""
    if (run.has_fluid_inertia or run.masses.any()
            or run.results.flow["max_trace"].max() > 3):
        return Finding(0.0)
    return _worst(-_power(run) / _usual_power(run), run.time, ["the power"])


CHECKS = {measure.__name__.replace("_", " "): Check(measure, limit)
          for measure, limit in [(stress_zigzag, STRESS_ZIGZAG),
                                 (velocity_zigzag, VELOCITY_ZIGZAG),
                                 (stress_leap, STRESS_LEAP),
                                 (velocity_leap, VELOCITY_LEAP),
                                 (step_collapse, COLLAPSE),
                                 (displacement_drift, DRIFT),
                                 (rotation_drift, DRIFT),
                                 (overlap, OVERLAP),
                                 (negative_work, NEGATIVE_WORK),
                                 (negative_power, NEGATIVE_WORK)]}


def examine(results: Results) -> tuple[dict[str, float], list[str]]:
    """The worst value of each check, and the complaints."""
    run = History(results)
    finite = np.isfinite(np.column_stack(
        [*results.flow.values(), *results.spheres.values()])).all(1)
    if not finite.all():
        return {}, [f"not finite at t = {run.time[finite.argmin()]:.6g}"]
    if len(run.step) == 0:
        return {}, []

    findings = {name: check.measure(run) for name, check in CHECKS.items()}
    return ({name: finding.value for name, finding in findings.items()},
            [f"{name}: {value:.3g} for {subject} at t = {time:.6g}, above "
             f"{CHECKS[name].limit:g}"
             for name, (value, time, subject) in findings.items()
             if value > CHECKS[name].limit])


def complaints(results: Results) -> list[str]:
    """What is wrong with a run's tables, each after the name of its check.

    The run needs a body, every step in spheres.csv, and a constant pressure
    gradient and mean velocity. How it ended is not looked at.
    """
    return examine(results)[1]
