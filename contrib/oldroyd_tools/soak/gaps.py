"""The distances between surfaces, found anew from a run's spheres.csv."""

from itertools import combinations, product

import numpy as np

from .. import shapes
from ..channel import Channel
from ..results import Array, Results

NEAR = 0.25  # In least radii. A wider gap of ellipsoids is only bounded.
NEWTON_STEPS = 30


def all_gaps(results: Results) -> tuple[Array, list[tuple[int, ...]]]:
    """The gaps by [step, contact], and the bodies of each contact.

    A contact is a body and its nearest wall, or a pair in any periodic image.
    """
    centers, forms = results.vectors(), shapes.squared(results)
    size, reach = results.size, results.semi_axes.max(1)
    bodies = range(results.sphere_count)
    pairs = list(combinations(bodies, 2))
    gaps = list(wall_gaps(results.channel, centers, forms).T)

    if results.channel.is_duct:  # It has no images along y.
        size = size * [1, 10, 1]
    images = size * [(*shift, 0) for shift in product((-1, 0, 1), repeat=2)]
    for i, j in pairs:
        apart = centers[:, j] - centers[:, i]
        apart[:, :2] -= size[:2] * np.rint(apart[:, :2] / size[:2])
        apart = apart[:, np.newaxis] + images
        gap = np.linalg.norm(apart, axis=-1) - reach[i] - reach[j]
        if results.has_ellipsoids:
            near = gap < NEAR * results.semi_axes.min()
            steps = np.nonzero(near)[0]
            gap[near] = ellipsoid_gap(apart[near], forms[steps, i],
                                      forms[steps, j])
        gaps.append(gap.min(1))
    return np.transpose(gaps), [*((body,) for body in bodies), *pairs]


def wall_gaps(channel: Channel, centers: Array, forms: Array) -> Array:
    """By [step, body]. A duct must be convex."""
    if channel.shape == "ellipse":
        normals = channel.outline / channel.size[1:]**2
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    elif channel.is_duct:
        edges = np.roll(channel.outline, -1, axis=0) - channel.outline
        normals = edges[:, ::-1] * [1, -1] / np.hypot(*edges.T)[:, np.newaxis]
        normals = np.r_[normals, -normals]
    else:
        normals = np.array([[0, 1], [0, -1]])
    reaches = np.sqrt(np.einsum("ni,tbij,nj->tbn", normals, forms[..., 1:, 1:],
                                normals))
    gaps = ((channel.outline @ normals.T).max(0) - centers[..., 1:] @ normals.T
            - reaches).min(-1)

    # Seen along y, a cylinder is a sphere, and a body is its own shadow.
    shadows = (forms * [[1, 0, 1], [0, 1, 0], [1, 0, 1]]).reshape(-1, 3, 3)
    for x, z, radius in channel.cylinders:
        apart = (centers.reshape(-1, 3) - [x, 0, z]) * [1, 0, 1]
        apart[:, 0] -= channel.size[0] * np.rint(apart[:, 0] / channel.size[0])
        gaps = np.minimum(gaps, ellipsoid_gap(
            apart, 0 * shadows + radius**2 * np.eye(3),
            shadows).reshape(gaps.shape))
    return gaps


def ellipsoid_gap(apart: Array, first: Array, second: Array) -> Array:
    """For many pairs, from d between the centers and shapes.squared()'s B.

    The gap is the widest slab that fits between the bodies: the maximum of
    n.d - sqrt(n.B1.n) - sqrt(n.B2.n) over unit vectors n. Each n gives a lower
    bound, so an iteration that fails cannot hide an overlap.
    """
    forms = np.stack([first, second])

    def unit(vectors: Array) -> Array:
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    def width(n: Array) -> Array:
        heights = np.sqrt(n.swapaxes(-1, -2) @ forms @ n)
        return n.swapaxes(-1, -2) @ d - heights.sum(0)

    d = apart[..., np.newaxis]
    n = unit(np.linalg.solve(first + second, d))
    gap = width(n)
    damping = np.ones_like(gap)
    for _ in range(NEWTON_STEPS):
        height = np.sqrt(n.swapaxes(-1, -2) @ forms @ n)
        tip = forms @ n / height
        slope = d - tip.sum(0) - gap * n
        if np.all(abs(slope) < 1e-6 * height.sum(0)):
            break  # The gap's error is the square of this.
        radii = ((forms - tip @ tip.swapaxes(-1, -2)) / height).sum(0)
        hessian = (radii + np.maximum(gap, 0) * np.eye(3)
                   + height.sum(0) * n @ n.swapaxes(-1, -2))
        trial = unit(n + damping * np.linalg.solve(hessian, slope))
        better = width(trial) > gap
        n = np.where(better, trial, n)
        gap = width(n)
        damping = np.where(better, 1, damping / 2)
    return gap[:, 0, 0]
