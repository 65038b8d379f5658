"""The results that get a bar, and the noise that refinement does not show."""

from contextlib import suppress

import numpy as np

from ..results import Array, Results

DISPLACEMENT = ["dx", "dy", "dz"]
VELOCITY, SPIN = ["vx", "vy", "vz"], ["wx", "wy", "wz"]
FORCE, TORQUE = ["fx", "fy", "fz"], ["tx", "ty", "tz"]
STRESSLET = ["sxx", "sxy", "sxz", "syy", "syz", "szz"]
OF_SPHERES = DISPLACEMENT + VELOCITY + SPIN + FORCE + TORQUE + STRESSLET
STRESSES = ["shear_stress", "wall_stress", "n1", "n2"]
# Only some runs have the last three. The drag is that of all cylinders.
OF_FLOW = STRESSES + ["flow_rate", "pressure_gradient", "drag", "shear_rate"]

# How much results vary with a sphere's place within a cell, relative to their
# size. The study `shifted` of doc/verification.md measures both.
LOAD_SCATTER, MOTION_SCATTER = 0.005, 0.001
ROUND_OFF = 1e-10  # As it builds up over a solve and over many steps.

# By name: a number for the flow, or one for each sphere.
Values = dict[str, Array]


def of_flow(settings: dict[str, str]) -> list[str]:
    """Those of OF_FLOW that a run with these settings has."""
    flow_rate = settings.get("Flow/Flow rate", "none")
    has = {"pressure_gradient": flow_rate != "none",
           "drag": bool(settings.get("Domain/Cylinders")),
           "shear_rate": settings.get("Flow/Shear stress", "none") != "none"}
    return [name for name in OF_FLOW if has.get(name, True)]


def measure(run: Results, mean_from: float | None) -> Values:
    """The values at the end, or their means and the displacement since then."""
    values = {name: _reduce(run.flow["time"], run.flow[name], mean_from)
              for name in OF_FLOW if name in run.flow}
    if run.channel.cylinders.size:
        values["drag"] = _reduce(run.obstacles["time"][:, 0],
                                 run.obstacles["fx"].sum(1), mean_from)
    if run.sphere_count == 0:
        return values
    for name in OF_SPHERES:
        if name in DISPLACEMENT:
            _, path = _since(run.time, run.spheres[name[1]], mean_from or 0)
            values[name] = path[-1] - path[0]
        else:
            values[name] = _reduce(run.time, run.spheres[name], mean_from)
    return values


def noise_levels(run: Results, values: Values, tolerance: float,
                 duration: float, typical_viscosity: float = 0) -> Values:
    """The scatter within a cell, the solver's tolerance and round-off."""
    viscosity = typical_viscosity or run.numbers("Fluid/Viscosity")[0]
    rate = _largest_rate(run, viscosity)
    _, width, height = run.size
    tolerance = max(tolerance, ROUND_OFF)

    # The Fourier solver iterates on the spheres' share of the flow alone.
    is_direct = (run.settings["Method/Solver"] == "Fourier"
                 and not typical_viscosity and not run.has_set_stress
                 and not run.channel.is_duct and not run.channel.cylinders.size)
    stress = (ROUND_OFF if is_direct else tolerance) * viscosity * rate
    noise: Values = {}
    if run.sphere_count > 0:
        a = run.radii
        speed = tolerance * rate * a
        for names, floor in ((DISPLACEMENT, speed * duration),
                             (VELOCITY, speed), (SPIN, speed / a)):
            noise |= {name: floor + MOTION_SCATTER * abs(values[name])
                      for name in names}

        # The grid turns a little of a load's main component into the others.
        stokes = np.pi * viscosity * speed
        for names, floor in ((FORCE, 6 * stokes * a),
                             (TORQUE, 8 * stokes * a**2),
                             (STRESSLET, 10 / 3 * stokes * a**2)):
            largest = np.max([abs(values[name]) for name in names], axis=0)
            noise |= dict.fromkeys(names, floor + LOAD_SCATTER * largest)
        stress += noise["sxz"].sum() / run.channel.volume

    noise |= dict.fromkeys(STRESSES, np.array(stress))
    # That of a channel with this stress at its walls.
    noise["flow_rate"] = np.array(stress / viscosity * width * height**2 / 6)
    noise["pressure_gradient"] = np.array(2 * stress / height)
    noise["shear_rate"] = np.array(stress / viscosity)
    noise["drag"] = np.array(stress * width * height)
    return noise


def _largest_rate(run: Results, viscosity: float) -> float:
    """Of whatever drives the flow: walls, a pressure gradient or a load."""
    height = run.size[2]
    rates = [run.flow["shear_rate"], run.flow["shear_stress"] / viscosity]
    if (run.settings["Flow/Pressure gradient"] != "0"
            or "pressure_gradient" in run.flow):
        speed = run.flow["flow_rate"] / run.channel.area
        with suppress(KeyError, ValueError):  # It may be an expression.
            speed = speed - float(run.settings["Flow/Mean velocity"])
        rates.append(6 * speed / height)
    if run.sphere_count > 0:
        force = abs(run.vectors("f")).max(-1)
        rates += [run.vectors("w"),
                  force / (6 * np.pi * viscosity * run.radii**2)]
    return max(float(abs(rate).max()) for rate in rates)


def _reduce(time: Array, column: Array, mean_from: float | None) -> Array:
    if mean_from is None:
        return column[-1]
    time, column = _since(time, column, mean_from)
    return np.diff(time) @ (column[1:] + column[:-1]) / 2 / (time[-1] - time[0])


def _since(time: Array, column: Array, start: float) -> tuple[Array, Array]:
    """The rows after `start`, led by one that is interpolated there."""
    after = int(np.searchsorted(time, start, side="right"))
    if after == time.size:
        return time[-1:], column[-1:]
    share = (start - time[after - 1]) / (time[after] - time[after - 1])
    first = column[after - 1] + share * (column[after] - column[after - 1])
    return (np.append(start, time[after:]),
            np.concatenate([first[np.newaxis], column[after:]]))
