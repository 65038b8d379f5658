"""The places at which the drift must be measured, and what follows from them.

Points and vectors in the cross-section are arrays by [..., y or z].
"""

from typing import Protocol

import numpy as np
from scipy.interpolate import CubicSpline, RBFInterpolator

from ..channel import Array, Channel

SAME = 1e-5  # Points that differ by this share of the size are one.


class Symmetry(Protocol):
    name: str

    def samples(self, reach: float, count: int) -> Array:
        """Points from the middle to `reach` from the wall, in `count` steps."""

    def fold(self, points: Array) -> Array:
        """For each point, the one that stands for all its images."""

    def images(self, point: Array) -> list[Array]:
        """The images of a point, as lines or single points to be drawn."""

    def interpolate(self, samples: Array, velocities: Array,
                    points: Array) -> Array:
        """The velocity[..., x or y or z] at any points."""


class Radial:
    """A pipe, or a slit: the drift depends on one coordinate."""

    def __init__(self, channel: Channel, is_mirrored: bool) -> None:
        self.channel, self.is_mirrored = channel, is_mirrored
        self.name = ("a pipe's" if channel.is_duct
                     else "a mirror's" if is_mirrored else "none")

    def samples(self, reach: float, count: int) -> Array:
        top = self.channel.size[2] / 2 - reach
        steps = np.arange(0 if self.is_mirrored else -count, count + 1)
        return np.outer(steps * top / count, [0, 1])

    def fold(self, points: Array) -> Array:
        z = (np.linalg.norm(points, axis=-1) if self.channel.is_duct
             else points[..., 1])
        return np.stack([0 * z, abs(z) if self.is_mirrored else z], -1)

    def images(self, point: Array) -> list[Array]:
        if self.channel.is_duct:
            return [self.channel.outline * 2 * point[1] / self.channel.size[2]]
        ends = np.outer([-0.5, 0.5], [self.channel.size[1], 0])
        return [ends + sign * point for sign in (1, -1)[:1 + self.is_mirrored]]

    def interpolate(self, samples: Array, velocities: Array,
                    points: Array) -> Array:
        z, values = samples[:, 1], velocities[:, ::2].copy()
        if self.is_mirrored:
            values[0, 1] = 0
            z = np.r_[-z[:0:-1], z]
            values = np.r_[values[:0:-1] * [1, -1], values]
        place = self.fold(points)[..., 1:]
        found = CubicSpline(z, values)(place[..., 0])

        direction = points * [self.channel.is_duct, 1] / np.where(
            place == 0, np.inf, place)
        if not self.is_mirrored:
            direction[..., 1] = 1
        return np.concatenate([found[..., :1], found[..., 1:] * direction], -1)


class Finite:
    """The turns and mirrors that leave a duct and the body's weight alone."""

    def __init__(self, channel: Channel, weight: Array) -> None:
        self.channel = channel
        self.near = SAME * channel.size[1:].max()
        self.center = channel.outline.mean(0)
        self.maps = [matrix for matrix in self._maps_of_outline()
                     if np.allclose(matrix @ weight, weight, rtol=0,
                                    atol=SAME * abs(weight).max())]
        self.name = f"{len(self.maps)}-fold" if len(self.maps) > 1 else "none"

    def samples(self, reach: float, count: int) -> Array:
        # A lattice over the room of the center. What lies beyond the room, or
        # just inside it, goes to its edge.
        half = abs(self.channel.outline - self.center).max(0) - reach
        counts = np.maximum(2, np.rint(count * np.sqrt(half / half.min())))
        axes = (np.linspace(-1, 1, 2 * int(n) + 1) for n in counts)
        points = self.center + half * np.dstack(np.meshgrid(*axes))
        points = self.fold(points.reshape(-1, 2))

        spacing = (half / counts).min()
        spare = self.channel.clearance(points) - reach
        on_edge = self._onto_edge(points[abs(spare) < spacing / 2], reach)
        kept: list[Array] = []
        for point in (*self.fold(on_edge), *points[spare >= spacing / 2]):
            if all(np.linalg.norm(point - other) > spacing / 3
                   for other in kept):
                kept.append(point)
        return np.array(kept)

    def fold(self, points: Array) -> Array:
        # Of a rectangle's or a square's images, it has 0 <= y <= z.
        images = self._all_images(points)
        best = (images @ [0.1, 1]).argmax(0)
        return np.take_along_axis(images, best[np.newaxis, ..., np.newaxis],
                                  0)[0]

    def images(self, point: Array) -> list[Array]:
        return list(self._all_images(point[np.newaxis]))

    def interpolate(self, samples: Array, velocities: Array,
                    points: Array) -> Array:
        places = self._all_images(samples).reshape(-1, 2)
        values = np.concatenate([
            np.c_[velocities[:, 0], velocities[:, 1:] @ matrix.T]
            for matrix in self.maps])

        # Images that coincide, as on a mirror, share the mean of their values.
        same = np.linalg.norm(places[:, None] - places, axis=-1) < self.near
        first = same.argmax(1) == np.arange(len(places))
        means = same[first] @ values / same[first].sum(1, keepdims=True)
        scale = self.channel.size[2]
        spline = RBFInterpolator(places[first] / scale, means, kernel="quintic")
        return spline(points.reshape(-1, 2) / scale).reshape(
            *points.shape[:-1], 3)

    def _all_images(self, points: Array) -> Array:
        return np.array([(points - self.center) @ matrix.T + self.center
                         for matrix in self.maps])

    def _maps_of_outline(self) -> list[Array]:
        """Each takes the first corner to some other, and all onto corners."""
        corners = self.channel.outline - self.center
        if self.channel.shape == "ellipse":  # The ends of its axes will do.
            corners = corners[::len(corners) // 4]
        angles = np.arctan2(corners[:, 1], corners[:, 0])
        maps = []
        for flip in 1, -1:
            for shift, angle in enumerate(angles - flip * angles[0]):
                c, s = np.cos(angle), np.sin(angle)
                matrix = np.array([[c, -flip * s], [s, flip * c]]).round(14)
                order = (shift + flip * np.arange(len(corners))) % len(corners)
                if abs(corners @ matrix.T - corners[order]).max() < self.near:
                    maps.append(matrix)
        return maps

    def _onto_edge(self, points: Array, reach: float) -> Array:
        for _ in range(20):  # In a corner, the two walls take turns.
            slope = np.stack([self.channel.clearance(points + step)
                              - self.channel.clearance(points - step)
                              for step in self.near * np.eye(2)], -1)
            lack = reach - self.channel.clearance(points)
            points = points + lack[:, np.newaxis] * slope / (2 * self.near)
        return points[abs(self.channel.clearance(points) - reach) < self.near]


def find_symmetry(channel: Channel, weight: Array, is_lopsided: bool
                  ) -> Symmetry:
    """`weight` is across the flow. A slit's flow may be lopsided in z."""
    if not channel.is_duct:
        return Radial(channel, not is_lopsided and weight[1] == 0)
    if (channel.shape == "ellipse" and channel.size[1] == channel.size[2]
            and not weight.any()):
        return Radial(channel, True)
    return Finite(channel, weight)
