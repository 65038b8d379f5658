"""Reduce the output tables to what a rheometer would report."""

from dataclasses import dataclass

import numpy as np

from . import shapes
from .results import Array, Results, Table


@dataclass(frozen=True)
class Moduli:
    frequency: float  # Angular.
    storage: float
    loss: float
    start: float  # The fit covers the whole periods from this time on.


def oscillatory_moduli(flow: Table, since: float = 0) -> Moduli | None:
    """G' and G'' over the later periods, if the shear rate is a sinusoid.

    The run counts as having started at the time `since`.
    """
    if since > 0:
        flow = {name: flow[name][flow["time"] > since] for name in flow}
    time, rate = flow["time"], flow["shear_rate"]
    t, r = time[rate != 0], rate[rate != 0]
    i = np.flatnonzero(r[1:] * r[:-1] < 0)
    zeros = t[i] - r[i] * (t[i + 1] - t[i]) / (r[i + 1] - r[i])
    if zeros.size < 3:
        return None

    period = zeros[-1] - zeros[-3]
    frequency = 2 * np.pi / period
    # The first half of the run is left to the start-up.
    periods = max(1, int((time[-1] - time[0]) / (2 * period) + 0.01))
    start = time[-1] - periods * period
    samples = np.linspace(start, time[-1], 256 * periods, endpoint=False)
    wave = np.exp(1j * frequency * samples)

    def first_harmonic(values: Array) -> complex:
        return complex(2 * np.mean(np.interp(samples, time, values) / wave))

    amplitude = first_harmonic(rate)
    misfit = np.interp(samples, time, rate) - (amplitude * wave).real
    if abs(misfit).max() > 0.05 * abs(amplitude):
        return None
    modulus = 1j * frequency * first_harmonic(flow["shear_stress"]) / amplitude
    return Moduli(frequency, modulus.real, modulus.imag, start)


def relative_viscosity(results: Results, reference: Results | None) -> Array:
    """The shear stress over that of the fluid alone, at each row of flow.csv.

    Without a reference run, the fluid's stress is taken to be its viscosity at
    zero shear times the rate. Where that stress is zero, the result is NaN.
    """
    flow = results.flow
    if reference is None:
        alone = (results.history("Fluid/Viscosity").astype(float)
                 * flow["shear_rate"])
    else:
        alone = np.interp(flow["time"], reference.flow["time"],
                          reference.flow["shear_stress"], right=np.nan)
    return flow["shear_stress"] / np.where(alone == 0, np.nan, alone)


def late_mean(time: Array, values: Array, since: float = 0) -> Array:
    """The time average of `values`[step, ...] over the run's second half.

    The run counts as having started at the time `since`.
    """
    late = time >= (max(time[0], since) + time[-1]) / 2
    if late.sum() < 2:
        return values[-1]
    weights = np.gradient(time[late])
    weights[[0, -1]] /= 2
    return np.average(values[late], axis=0, weights=weights)


def volume_fraction(results: Results) -> float:
    return float(4 / 3 * np.pi * np.sum(results.radii**3)
                 / results.channel.volume)


def concentration(results: Results, edges: Array) -> Array:
    """The solid fraction between the heights `edges`, by [step, layer]."""
    volumes = 4 / 3 * np.pi * results.radii**3
    half_heights = (np.sqrt(shapes.squared(results)[..., 2, 2])
                    if results.has_ellipsoids else results.radii)
    below = []  # The solid volume below each edge, up to a constant.
    for edge in edges:
        cut = np.clip((edge - results.spheres["z"]) / half_heights, -1, 1)
        below.append((3 * cut - cut**3) / 4 @ volumes)
    layers = results.channel.volumes_between(edges)
    return np.diff(below, axis=0).T / np.where(layers > 0, layers, np.inf)
