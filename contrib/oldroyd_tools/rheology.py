"""Reduce the output tables to what a rheometer would report."""

from dataclasses import dataclass

import numpy as np

from . import shapes
from .results import Array, Results, Table

HARMONICS = 7
VISCOSITY_LAWS = "Carreau", "Herschel-Bulkley", "Bingham", "power law"


@dataclass(frozen=True)
class Moduli:
    frequency: float  # Angular.
    storage: float
    loss: float
    start: float  # The fit covers the whole periods from this time on.
    strain_amplitude: float
    # The response's harmonics from the first on, each over the first.
    harmonics: tuple[float, ...]


def oscillatory_moduli(flow: Table, since: float = 0,
                       has_set_stress: bool = False) -> Moduli | None:
    """G' and G'' over the later periods, if the forcing is a sinusoid.

    The forcing is the shear rate and the response the stress, unless the stress
    is set. The run counts as having started at the time `since`.
    """
    if since > 0:
        flow = {name: flow[name][flow["time"] > since] for name in flow}
    time, rate, stress = flow["time"], flow["shear_rate"], flow["shear_stress"]
    forcing, response = ((flow["wall_stress"], rate) if has_set_stress
                         else (rate, stress))
    t, r = time[forcing != 0], forcing[forcing != 0]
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

    def harmonic(values: Array, n: int = 1) -> complex:
        return complex(2 * np.mean(np.interp(samples, time, values) / wave**n))

    amplitude = harmonic(forcing)
    misfit = np.interp(samples, time, forcing) - (amplitude * wave).real
    if abs(misfit).max() > 0.05 * abs(amplitude) or harmonic(rate) == 0:
        return None
    strain = harmonic(rate) / (1j * frequency)
    modulus = harmonic(stress) / strain
    sizes = np.abs([harmonic(response, n + 1) for n in range(HARMONICS)])
    return Moduli(frequency, modulus.real, modulus.imag, start, abs(strain),
                  tuple(sizes / (sizes[0] or np.nan)))


def moduli_of(run: Results) -> Moduli | None:
    """Those of a run, since its fluid or its flow last changed."""
    return oscillatory_moduli(run.flow, run.last_change, run.has_set_stress)


def relative_viscosity(results: Results, reference: Results | None) -> Array:
    """The shear stress over that of the fluid alone, at each row of flow.csv.

    Where that stress is zero, the result is NaN.
    """
    flow = results.flow
    alone = viscosity_alone(results, reference) * flow["shear_rate"]
    return flow["shear_stress"] / np.where(alone == 0, np.nan, alone)


def viscosity_alone(results: Results,
                    reference: Results | None = None) -> Array:
    """The fluid's without the bodies, at each row of flow.csv.

    It is that of the `reference` run if there is one. Else it follows the law
    of a fluid without memory, or is a polymer's at zero shear.
    """
    def constant(key: str) -> Array:
        return results.history(f"Fluid/{key}").astype(float)

    def nonzero(rate: Array) -> Array:
        return np.where(rate == 0, np.nan, rate)

    time, rate = results.flow["time"], results.flow["shear_rate"]
    if reference is not None:
        stress, own_rate = (np.interp(time, reference.flow["time"],
                                      reference.flow[name], right=np.nan)
                            for name in ("shear_stress", "shear_rate"))
        return stress / nonzero(own_rate if results.has_set_stress else rate)

    rate = nonzero(abs(rate))
    model = results.settings.get("Fluid/Model")
    if model in ("Herschel-Bulkley", "Bingham", "power law"):
        yield_stress = 0 if model == "power law" else constant("Yield stress")
        power = (rate if model == "Bingham"
                 else rate**constant("Power-law index"))
        return (yield_stress + constant("Consistency") * power) / rate
    if model == "Carreau":
        a = constant("Yasuda exponent")
        least = constant("Infinite-shear viscosity")
        return least + (constant("Viscosity") - least) * (
            1 + (constant("Time constant") * rate)**a)**(
                (constant("Power-law index") - 1) / a)
    return constant("Viscosity")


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
