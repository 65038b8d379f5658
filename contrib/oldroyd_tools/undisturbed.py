"""The shear rate that a Newtonian fluid would have without the bodies."""

import numpy as np

from .channel import Channel
from .launch import require
from .results import Array, Results

NODES = 65  # Along each side of a duct.


def local_shear_rate(results: Results) -> Array | None:
    """du/dz at each body's center, by [step, sphere], at the run's flow rate.

    It is None among cylinders, or under a `Mean velocity` that varies.
    """
    flow, channel = results.flow, results.channel
    if channel.cylinders.size:
        return None

    def at_steps(column: Array) -> Array:
        return np.interp(results.time, flow["time"], column)[:, np.newaxis]

    y, z = results.spheres["y"], results.spheres["z"]
    rate = at_steps(flow["shear_rate"]) + np.zeros_like(z)
    if not results.is_pumped:
        return rate
    try:
        walls = float(results.settings.get("Flow/Mean velocity", 0))
    except ValueError:
        return None
    slope = (_slope_in_duct(channel, y, z) if channel.is_duct
             else -12 * z / channel.size[2]**2)
    return rate + slope * (at_steps(flow["flow_rate"]) / channel.area - walls)


def _slope_in_duct(channel: Channel, y: Array, z: Array) -> Array:
    """du/dz at a mean speed of 1, from Poisson's equation on a grid.

    A neighbor beyond the wall is extrapolated to vanish on the wall.
    """
    # Other plots need no SciPy, and start sooner without it.
    require("scipy")
    from scipy.interpolate import RegularGridInterpolator
    from scipy.sparse import coo_matrix
    from scipy.sparse.linalg import spsolve

    axes = [np.linspace(low, high, NODES) for low, high
            in zip(channel.outline.min(0), channel.outline.max(0))]
    steps = [axis[1] - axis[0] for axis in axes]
    clearance = channel.clearance(
        np.stack(np.meshgrid(*axes, indexing="ij"), -1))
    inside = clearance > 1e-6 * min(steps)
    count = int(inside.sum())
    numbers = np.full(inside.shape, -1)
    numbers[inside] = own = np.arange(count)

    matrix = coo_matrix((count, count))
    for axis, shift in (0, 1), (0, -1), (1, 1), (1, -1):
        other, beyond = (np.roll(field, shift, axis)[inside]
                         for field in (numbers, clearance))
        is_fluid = other >= 0
        diagonal = np.where(is_fluid, 1, 1 - beyond / clearance[inside])
        matrix += coo_matrix(
            (np.append(diagonal, -np.ones(is_fluid.sum())) / steps[axis]**2,
             (np.append(own, own[is_fluid]), np.append(own, other[is_fluid]))),
            (count, count))

    speed = np.zeros(inside.shape)
    speed[inside] = spsolve(matrix.tocsc(), np.ones(count))
    speed *= channel.area / (speed.sum() * np.prod(steps))
    return RegularGridInterpolator(axes, np.gradient(speed, steps[1], axis=1),
                                   bounds_error=False)((y, z))
