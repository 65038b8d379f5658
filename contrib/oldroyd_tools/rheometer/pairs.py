"""The pair distribution g of the bodies' centers.

It is the number of pairs at a separation, over that of bodies which have the
same distribution of heights and are otherwise independent. So g tends to 1 at
a distance, whatever the walls do to the concentration.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..results import Array, Results

# In mean diameters.
REACH = 2.5
SLAB = 0.25  # A pair with |dy| below this lies in the shear plane.
PIXEL, SHELL = 0.1, 0.025

MOST_FRAMES = 400
HEIGHT_BINS = 2000


@dataclass(frozen=True)
class PairDistribution:
    """Lengths are in mean diameters."""

    edges: Array  # Of the pixels, along x and along z.
    in_plane: Array  # By [x, z].
    distances: Array
    radial: Array


def pair_distribution(runs: Sequence[Results], start: float,
                      height: float) -> PairDistribution | None:
    """Of the centers with |z| below `height`, from the time `start` on.

    The runs share their box and their bodies. It is None if there are no pairs.
    """
    diameter = 2 * runs[0].radii.mean()
    box = runs[0].size / diameter
    frames = [centers[abs(centers[:, 2]) < height] / diameter
              for run in runs for centers in _frames(run, start)]
    reach = min(REACH, box[0] / 2)
    separations = np.concatenate([np.empty((0, 3)), *(
        _separations(frame, box, reach) for frame in frames)])
    if not separations.size:
        return None

    # The pairs that independent bodies would have at each dz, per unit area.
    counts, levels = np.histogram(np.concatenate(frames)[:, 2], HEIGHT_BINS,
                                  (-box[2] / 2, box[2] / 2))
    shares = counts / counts.sum()
    dz = (levels[1] - levels[0]) * np.arange(1 - HEIGHT_BINS, HEIGHT_BINS)
    density = (np.correlate(shares, shares, "full") / box[:2].prod()
               * sum(len(frame) * (len(frame) - 1) for frame in frames))

    edges = PIXEL * np.arange(-int(reach / PIXEL), int(reach / PIXEL) + 1)
    x, _, z = separations[abs(separations[:, 1]) < SLAB].T
    per_pixel = 2 * SLAB * PIXEL * np.diff(np.interp(
        edges, dz + (dz[1] - dz[0]) / 2, density.cumsum()))

    radii = SHELL * np.arange(int(min(reach, box[1] / 2) / SHELL) + 1)
    within = np.pi * np.maximum(radii[:, np.newaxis]**2 - dz**2, 0) @ density
    return PairDistribution(
        edges, _ratio(np.histogramdd((x, z), [edges, edges])[0], per_pixel),
        (radii[1:] + radii[:-1]) / 2,
        _ratio(np.histogram(np.linalg.norm(separations, axis=1), radii)[0],
               np.diff(within)))


def _frames(run: Results, start: float) -> Iterator[Array]:
    """The centers at equal times, as short steps would otherwise count more."""
    count = min(MOST_FRAMES, int((run.time >= start).sum()))
    times = np.linspace(start, run.time[-1], count)
    yield from run.vectors()[np.searchsorted(run.time, times)]


def _separations(centers: Array, box: Array, reach: float) -> Array:
    """Of all pairs within `reach` along each axis, in both orders."""
    periods = box * [1, 1, 2]  # So no pair reaches across the walls.
    periods[2] += reach
    tree = cKDTree(centers % periods % periods, boxsize=periods)
    first, second = tree.query_pairs(reach, np.inf, output_type="ndarray").T
    separations = centers[second] - centers[first]
    separations -= periods * np.round(separations / periods)
    return np.concatenate([separations, -separations])


def _ratio(found: Array, expected: Array) -> Array:
    return found / np.where(expected > 0, expected, np.nan)
