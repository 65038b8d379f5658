"""A fluid with inertia."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..fields import list_fields
from ..results import Array, Results
from . import unsteady
from .fluids import read_velocity
from .lab import Lab
from .motion import at_times, changes_of
from .report import Report
from .setups import (NEWTONIAN, Settings, approaching, listed, polymer,
                     spheres, until)

INERTIA: Settings = {"Fluid/Inertia": "true"}
FROM_REST: Settings = INERTIA | {"Fluid/Initial velocity": "rest"}
NO_SHEAR: Settings = {"Flow/Shear rate": 0}

Profile = Callable[[Array, float], Array]


def profile_error(run: Results, exact: Profile, since: float) -> float:
    """The largest in any snapshot, over the largest speed in any."""
    error = speed = 0.0
    for time, file in list_fields(run):
        if time > since:
            heights, velocity = read_velocity(file)
            z, first = np.unique(heights, return_index=True)
            u = velocity[first, 0]
            expected = exact(z, time)
            error = max(error, abs(u - expected).max())
            speed = max(speed, abs(expected).max())
    return error / speed


def transient_cases(fluid: unsteady.Fluid
                    ) -> dict[str, tuple[Settings, Profile, float]]:
    """Each flow's settings, its exact profile, and from when that holds."""
    common = FROM_REST | polymer(fluid.relaxation_time, fluid.solvent) | {
        "Domain/Size": listed([1 / 12, 1 / 12, 1]),
        "Domain/Cells across the gap": 48, "Fluid/Density": fluid.density}
    start_up = common | until(4) | {"Output/Field interval": 0.2}
    return {
        "Couette": (start_up, fluid.couette, 0),
        "Channel": (start_up | NO_SHEAR | {"Flow/Pressure gradient": -1},
                    fluid.channel, 0),
        "Oscillating wall": (
            common | until(12) | {"Flow/Shear rate": "sin(5 * t)",
                                  "Flow/Mean velocity": "sin(5 * t) / 2",
                                  "Output/Field interval": 0.5},
            partial(fluid.oscillating, frequency=5), 10)}


TRANSIENT_FLUIDS = {"Newtonian": unsteady.Fluid(10),
                    "Oldroyd-B": unsteady.Fluid(2, solvent=1 / 8)}


def transients(lab: Lab, report: Report) -> None:
    """Flows from rest without spheres, with 48 cells across the gap, against
    their series. The Newtonian fluid has ρH²/η = 10. The Oldroyd-B fluid has 2,
    with λ1 = 1 and s = 1/8, and rings with elastic waves. Each figure is the
    profile's largest error, over the peak speed."""
    for name, fluid in TRANSIENT_FLUIDS.items():
        cases = transient_cases(fluid)
        runs = lab.run(*(settings for settings, _, _ in cases.values()))
        for (flow, (_, exact, since)), run in zip(cases.items(), runs):
            report.limit_percent(f"{flow}, {name}",
                                 profile_error(run, exact, since), 0.005)


def densities(lab: Lab, report: Report) -> None:
    """A slow sphere in a cube of 12a of fluid at rest starts to fall, or is
    given a spin. Its speed is compared with Basset's solution from t = 0.2 to
    1 times a²/ν, and its spin with the like one, over its first value."""
    common = (lab.box((12, 12, 12)) | NEWTONIAN | FROM_REST | NO_SHEAR
              | spheres((0, 0, 0)) | until(1) | {"Fluid/Density": 1})
    times, slow = np.linspace(0.2, 1, 9), 1e-3
    for ratio in lab.some([0.1, 2, 100]):
        sphere = common | {"Spheres/Densities": ratio}
        falling, turning = lab.run(
            sphere | {"Flow/Gravity": listed([0, 0, 4.5 * slow / (ratio - 1)])},
            sphere | {"Spheres/Initial angular velocities": f"0, {slow}, 0"})
        speed = at_times(falling, times, "v")[:, 0, 2] / slow
        spin = at_times(turning, times, "w")[:, 0, 1] / slow
        report.limit_percent(
            f"Speed, ρₛ/ρ = {ratio}",
            abs(speed / unsteady.falling_speed(times, ratio) - 1).max(), 0.05)
        report.limit_percent(
            f"Spin, ρₛ/ρ = {ratio}",
            abs(spin - unsteady.fading_spin(times, ratio)).max(), 0.02)


def _late_drift(run: Results) -> float:
    end = run.time[-1]
    first, last = at_times(run, np.array([0.6 * end, end]))[:, 0, 2]
    return float((last - first) / (0.4 * end))


def lift(lab: Lab, report: Report) -> None:
    """A neutrally buoyant sphere in a Newtonian fluid, in a box of 30a × 20a ×
    20a at a/h = 3.2. In the channel, the peak speed times H/ν is 15. The
    sphere's place, in half-widths, is where the drifts at 0.55 and 0.65 have
    their zero. Couette flow has Re = 0.15, and the sphere is at 0.4."""
    def cases_at(height: float, flow: Settings) -> dict[str, Settings]:
        size = 30, 20, 20
        plain = (lab.box(size, 3.2) | NEWTONIAN | INERTIA | flow | until(12)
                 | spheres((0, 0, 10 * height)) | {"Fluid/Density": 0.15})
        changes = changes_of(lab, plain, ("a/h = 4.8", lab.grid(size, 4.8)), 10)
        return {"": plain} | {f", {name}": changes[name] for name in changes}

    channel = NO_SHEAR | {"Flow/Pressure gradient": -0.1}
    inner, outer = (cases_at(z, channel) for z in (0.55, 0.65))
    places = []
    for name in lab.some(list(inner)):
        low, high = map(_late_drift, lab.run(inner[name], outer[name]))
        places.append(0.55 + 0.1 * low / (low - high))
        report.compare(f"Place in the channel{name}", places[-1], 0.6, 0.05)
    report.limit_percent("Its change with the mean velocity",
                         abs(places[-1] / places[0] - 1), 0.05)

    cases = cases_at(0.4, {})
    drift, *others = map(_late_drift, lab.run(*lab.some([*cases.values()])))
    report.state("Drift in Couette flow", f"{drift:.3g}", "below 0", drift < 0)
    for name, value in zip(list(cases)[1:], others):
        report.compare_relative(f"The same{name}", value, drift,
                                0.05 if "velocity" in name else 0.1)


def vanishing_density(lab: Lab, report: Report) -> None:
    """Two spheres meet in an Oldroyd-B fluid at Wi = 0.5 with s = 1/2, at
    a/h = 3.2 and a fixed step. Each figure is how far inertia moves their
    centers by t = 4, over a, which must fall as the density does."""
    common = (lab.box((12, 6, 10), 3.2) | polymer(0.5, 0.5) | until(4)
              | approaching(4, 1) | {"Time/Step": 0.02})
    for density in lab.some([1e-3, 1e-4, 1e-5]):
        plain = common | {"Fluid/Density": density}
        without, with_it = lab.run(plain, plain | INERTIA)
        report.limit(f"Re = {density:g}",
                     abs(with_it.vectors() - without.vectors()).max(),
                     10 * density)
