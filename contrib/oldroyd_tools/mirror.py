"""The error that a crowd's placement leaves in the means of one run.

Bodies keep their heights for longer than most runs last, so no series in time
shows how another seed would differ. But a sheared cell looks the same upside
down. Whatever differs between a slab and its mirror image is therefore chance.
The slabs are then batches in space, as spans of a series are batches in time.
doc/rheometer.md states the formulas.
"""

import math
from dataclasses import dataclass

import numpy as np

from .results import Array, Results
from .steady import bin_means, mean_since

# One pair goes into the slope, and the others into the scatter about it.
FEWEST_PAIRS = 3

ROUND_OFF = 1e-10  # Of a volume fraction.


@dataclass(frozen=True)
class SlabScatter:
    """How much the time mean of one slab varies by chance."""

    slabs: int  # Across the gap.
    fraction: float  # The variance of its volume fraction.
    rate_by_fraction: float  # That of its shear rate, as far as this causes it.
    rate_otherwise: float  # The rest of that of its shear rate.

    def fraction_error(self, share: float) -> float:
        """The standard error of the fraction in this `share` of the gap."""
        # The number of bodies is fixed, so the whole gap's has none.
        return math.sqrt(self.fraction * (1 - share) / (share * self.slabs))

    def rate_error(self, share: float) -> float:
        """That of the shear rate in this `share`, at a given stress."""
        variance = self.rate_by_fraction * (1 - share) + self.rate_otherwise
        return math.sqrt(variance / (share * self.slabs))


def slab_scatter(z: Array, fraction: Array, velocity: Array,
                 pairs: int) -> SlabScatter:
    """From the mean profiles, cut into so many pairs of slabs."""
    def less_its_image(values: Array) -> Array:
        """Each has the variance of one slab."""
        return (values - values[::-1])[pairs:] / math.sqrt(2)

    edges = np.linspace(z[0], z[-1], 2 * pairs + 1)
    solid = less_its_image(bin_means(z, fraction, edges))
    rate = less_its_image(np.diff(np.interp(edges, z, velocity))
                          / np.diff(edges))
    variance = float(solid @ solid) / pairs
    slope = (float(solid @ rate) / (pairs * variance)
             if variance > ROUND_OFF**2 else 0.0)
    rest = rate - slope * solid
    return SlabScatter(2 * pairs, variance, slope**2 * variance,
                       float(rest @ rest) / (pairs - 1))


def scatter_of(run: Results, since: float) -> SlabScatter | None:
    """With slabs up to a diameter thick. It is None if they cannot tell."""
    if not (run.sphere_count and run.profiles and _has_mirror_symmetry(run)):
        return None
    pairs = math.ceil(0.999 * run.size[2] / (4 * run.semi_axes.max()))
    if pairs < FEWEST_PAIRS or run.sphere_count < 2 * pairs:
        return None
    time, z = run.profiles["time"][:, 0], run.profiles["z"][0]
    fraction, velocity = (mean_since(time, run.profiles[name], since)
                          for name in ("volume_fraction", "velocity"))
    return slab_scatter(z, fraction, velocity, pairs)


def _has_mirror_symmetry(run: Results) -> bool:
    """Whether free bodies lie between plain walls, which alone drive them."""
    has_gravity = ("Flow/Gravity" in run.settings
                   and run.numbers("Flow/Gravity").any())
    return not (has_gravity or run.is_pumped or run.channel.is_duct
                or run.channel.cylinders.size
                or "fixed" in run.settings.get("Spheres/Motion", ""))
