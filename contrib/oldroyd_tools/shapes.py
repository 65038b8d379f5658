"""How the bodies lie in the box."""

import numpy as np

from .results import Array, Results

Steps = int | slice


def body_axes(results: Results, steps: Steps = slice(None)) -> Array:
    """Each body's x, y and z as the columns of [step, sphere, 3, 3]."""
    w, x, y, z = (results.spheres[f"q{part}"][steps] for part in "wxyz")
    rows = [[1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)],
            [2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)],
            [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def squared(results: Results, steps: Steps = slice(None)) -> Array:
    """B, by [step, sphere, 3, 3]. A body fills r . B^-1 r < 1."""
    stretched = body_axes(results, steps) * results.semi_axes[:, np.newaxis]
    return stretched @ stretched.swapaxes(-1, -2)


def directors(results: Results) -> Array:
    """Each body's most unlike axis, by [step, sphere, 3].

    That is a rod's long one, and a platelet's short one.
    """
    logarithms = np.log(results.semi_axes)
    odd = abs(logarithms - logarithms.mean(1, keepdims=True)).argmax(1)
    return np.einsum("tsij,sj->tsi", body_axes(results), np.eye(3)[odd])


def _ellipse(form: Array) -> Array:
    """The points r of a plane with r . form^-1 r = 1, by [point, 2]."""
    angle = np.linspace(0, 2 * np.pi, 101)
    return (np.linalg.cholesky(form) @ [np.cos(angle), np.sin(angle)]).T


def silhouette(body: Array, plane: list[int]) -> Array:
    """The outline of one B, projected on two axes of the box."""
    return _ellipse(body[np.ix_(plane, plane)])


def section(body: Array, y: float) -> Array | None:
    """The outline in x and z of its cut at this y, if there is one."""
    left = 1 - y**2 / body[1, 1]
    if left <= 0:
        return None
    tilt = body[::2, 1] / body[1, 1]
    return y * tilt + _ellipse(
        left * (body[::2, ::2] - np.outer(tilt, body[1, ::2])))
