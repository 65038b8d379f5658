"""The walls of a run, from its settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

CORNERS_OF_AN_ELLIPSE = 360


def numbers_in(text: str) -> Array:
    """Those of a setting as the program saves it, in one flat list."""
    return np.array([float(word) for word in re.findall(r"[^,;\s]+", text)])


@dataclass(frozen=True)
class Channel:
    size: Array  # The period, the inner width and the inner height.
    shape: str  # slit, rectangle, ellipse or polygon
    outline: Array  # By [corner, y or z]. A slit has that of its box.
    cylinders: Array  # By [cylinder, x or z or radius].

    @staticmethod
    def of(settings: Mapping[str, str]) -> "Channel":
        size = numbers_in(settings["Domain/Size"])
        shape = settings.get("Domain/Cross-section", "slit")
        if shape == "ellipse":
            angles = np.linspace(0, 2 * np.pi, CORNERS_OF_AN_ELLIPSE + 1)[:-1]
            outline = np.c_[np.cos(angles), np.sin(angles)] * size[1:] / 2
        elif shape in ("slit", "rectangle"):
            outline = size[1:] / 2 * [[1, 1], [-1, 1], [-1, -1], [1, -1]]
        else:
            shape, outline = "polygon", numbers_in(shape).reshape(-1, 2)
            if (outline[0] == outline[-1]).all():
                outline = outline[:-1]
        cylinders = numbers_in(settings.get("Domain/Cylinders", ""))
        return Channel(size, shape, outline, cylinders.reshape(-1, 3))

    @property
    def is_duct(self) -> bool:
        return self.shape != "slit"

    @property
    def area(self) -> float:
        """Of the cross-section, without regard to cylinders."""
        if self.shape == "ellipse":
            return float(np.pi / 4 * self.size[1:].prod())
        (y, z), (next_y, next_z) = self.outline.T, self._next_corners.T
        return float(abs(y @ next_z - z @ next_y) / 2)

    @property
    def volume(self) -> float:
        solid = np.pi * np.sum(self.cylinders[:, 2]**2) * self.size[1]
        return float(self.area * self.size[0] - solid)

    @property
    def hydraulic_diameter(self) -> float:
        if not self.is_duct:
            return float(2 * self.size[2])
        edges = np.linalg.norm(self._next_corners - self.outline, axis=1)
        return float(4 * self.area / edges.sum())

    @property
    def shear_rate_per_flow_rate(self) -> float:
        """About the highest that a Newtonian fluid has at a wall."""
        if self.is_duct:
            return 10 / (self.area * self.hydraulic_diameter)
        _, width, height = self.size
        gaps = np.array([height])
        if self.cylinders.size:  # The two beside the thickest share the flow.
            _, z, radius = self.cylinders[self.cylinders[:, 2].argmax()]
            gaps = height / 2 - radius + np.array([z, -z])
        return float(6 * gaps.max() / np.sum(gaps**3) / width)

    def clearance(self, points: Array) -> Array:
        """The distance of points[..., y or z] to the wall, negative outside."""
        y, z = np.moveaxis(points, -1, 0)
        if not self.is_duct:
            return self.size[2] / 2 - abs(z)
        distance = np.full(y.shape, np.inf)
        is_inside = np.zeros(y.shape, bool)
        for start, end in zip(self.outline, self._next_corners):
            edge, offset = end - start, points - start
            along = np.clip(offset @ edge / (edge @ edge), 0, 1)
            distance = np.minimum(distance, np.linalg.norm(
                offset - along[..., np.newaxis] * edge, axis=-1))
            # A ray toward +y crosses an odd number of edges from the inside.
            is_ahead = (offset @ [-edge[1], edge[0]]) * edge[1] > 0
            is_inside ^= ((start[1] > z) != (end[1] > z)) & is_ahead
        return np.where(is_inside, distance, -distance)

    def volumes_between(self, heights: Array) -> Array:
        """Of the layers between ascending heights, taken at their middles."""
        z = (heights[1:] + heights[:-1]) / 2
        widths = np.zeros_like(z)
        for (y0, z0), (y1, z1) in zip(self.outline, self._next_corners):
            if z0 != z1:
                y = y0 + (z - z0) / (z1 - z0) * (y1 - y0)
                widths += np.sign(z1 - z0) * y * ((z0 > z) != (z1 > z))
        lengths = self.size[0] - sum(
            2 * np.sqrt(np.maximum(radius**2 - (z - height)**2, 0))
            for _, height, radius in self.cylinders)
        return abs(widths) * lengths * np.diff(heights)

    @property
    def _next_corners(self) -> Array:
        return np.roll(self.outline, -1, axis=0)
