"""Where the point forces lie in a sphere, and where no slip is imposed.

Continued into the sphere, the flow is singular only on the axis, from the
center to the focus at a exp(-xi0). The forces surround that segment, so their
number grows only as the logarithm of the gap.
"""

import numpy as np

from ...results import Array
from .geometry import Sphere, midpoints

THICKNESS = 0.07  # The forces' distance from the segment, over its depth.
RINGS, PER_RING = 8, 12  # For a lone sphere, at resolution 1.
STRETCH = 4  # A factor e in depth gets as many rings as this angle on an end.


def sources(sphere: Sphere, resolution: float) -> Array:
    """Rings on a cone with round ends: the envelope of the balls of radius
    THICKNESS * depth about the points of the segment."""
    tip_depth = 1 - np.exp(-sphere.xi)
    slope = np.arccos(THICKNESS)  # Of the cone's normal against the axis.
    side = -STRETCH * np.log(tip_depth)

    # t runs over the tip's angle, the side's log(depth) and the back's angle.
    length = np.pi + side
    t = midpoints(RINGS * resolution * length / np.pi, length)
    on_side = np.clip(t - slope, 0, side)
    depth, theta = tip_depth * np.exp(on_side / STRETCH), t - on_side
    return sphere.rings(
        sphere.radius * (1 - depth + THICKNESS * depth * np.cos(theta)),
        sphere.radius * THICKNESS * depth * np.sin(theta),
        midpoints(PER_RING * resolution, 2 * np.pi))


def surface(sphere: Sphere, resolution: float) -> Array:
    """Rings on the sphere, which crowd toward the gap as the forces do."""
    tip_depth = 1 - np.exp(-sphere.xi)
    length = np.arcsinh(np.pi / tip_depth)
    theta = tip_depth * np.sinh(
        midpoints(1.5 * RINGS * resolution * length, length))
    return sphere.rings(sphere.radius * np.cos(theta),
                        sphere.radius * np.sin(theta),
                        midpoints(PER_RING * resolution + 3, 2 * np.pi))
