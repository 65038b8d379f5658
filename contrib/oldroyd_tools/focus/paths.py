"""Follow bodies through the map of their drift, to where they collect."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.stats import qmc

from ..channel import Array, Channel
from .symmetry import Symmetry

NODES = 161  # Of the table, along each axis. An odd count keeps the mirrors.
BODIES = 2048
MOST_STEPS = 20000

SAME_PLACE = 0.03  # In hydraulic diameters.
LEAST_SHARE = 0.002  # Fewer bodies than this have only paused at a saddle.


@dataclass(frozen=True)
class Place:
    point: Array  # The one that stands for its images.
    share: float  # Of the bodies that enter the channel.
    is_at_wall: bool  # At the edge of the map, beyond which the wall is close.


class DriftMap:
    """A table of the body's velocity, wherever its center has room."""

    def __init__(self, channel: Channel, symmetry: Symmetry, reach: float,
                 samples: Array, velocities: Array) -> None:
        self.channel, self.symmetry, self.reach = channel, symmetry, reach
        self.y, self.z = np.linspace(-0.5, 0.5, NODES) * channel.size[1:, None]
        points = np.dstack(np.meshgrid(self.y, self.z, indexing="ij"))
        self.velocity = symmetry.interpolate(samples, velocities, points)
        self.room = channel.clearance(points) - reach
        self.inward = np.dstack(np.gradient(self.room, self.y, self.z))

    def at(self, table: Array, points: Array) -> Array:
        """A table[y, z, component], by [point, component]."""
        places = ((points / self.channel.size[1:] + 0.5) * (NODES - 1)).T
        return np.stack([map_coordinates(part, places, order=1, mode="nearest")
                         for part in np.moveaxis(np.atleast_3d(table), -1, 0)],
                        -1)

    def starts(self) -> Array:
        """Points that fill the room evenly."""
        points = (qmc.Halton(2, seed=1).random(BODIES) - 0.5) * (
            self.channel.size[1:] - 2 * self.reach)
        return points[self.at(self.room, points)[:, 0] > 0]

    def follow(self, points: Array) -> Iterator[tuple[float, Array]]:
        """Each step's length of time and the points after it, until they rest.

        A body that reaches the edge of the map slides along it.
        """
        drift = self.velocity[..., 1:]
        slopes = np.array(np.gradient(drift, self.y, self.z, axis=(0, 1)))
        is_open = self.room > 0
        size = self.channel.hydraulic_diameter
        step = min(0.2 / abs(slopes[:, is_open]).max(),
                   0.005 * size / abs(drift[is_open]).max())

        moving, earlier = np.arange(len(points)), points
        for _ in range(MOST_STEPS):
            starts = points[moving]
            middle = starts + step / 2 * self.at(drift, starts)
            ends = starts + step * self.at(drift, middle)
            lack = np.maximum(-self.at(self.room, ends), 0)
            ends += lack * self.at(self.inward, ends)
            # Over two steps, as a body in a corner hops from side to side.
            is_moving = abs(ends - earlier[moving]).max(1) >= 2e-7 * size
            earlier, points = points, points.copy()
            points[moving] = ends
            yield step, points
            moving = moving[is_moving]
            if not moving.size:
                return


class Focusing:
    """Bodies enter at an even concentration, so more of them where it is fast.

    A body has arrived once it stays `within` that distance of its last place.
    """

    def __init__(self, drift: DriftMap, within: float) -> None:
        self.drift = drift
        self.starts = drift.starts()
        speeds = abs(drift.at(drift.velocity[..., 0], self.starts)[:, 0])
        self.weights = speeds / speeds.sum()

        for _, ends in drift.follow(self.starts):
            pass
        self.places: list[Place] = []
        self.place_of = np.full(len(ends), -1)  # For each start.
        self._group(ends)

        self.lengths, travelled = np.zeros((2, len(ends)))
        points = self.starts
        for step, moved in drift.follow(self.starts):
            travelled += step * abs(
                drift.at(drift.velocity[..., 0], (points + moved) / 2)[:, 0])
            is_away = np.linalg.norm(points - ends, axis=1) > within
            self.lengths[is_away] = travelled[is_away]
            points = moved
        self.lengths[self.place_of < 0] = np.inf

    def arrivals(self) -> tuple[Array, Array]:
        """Ascending lengths of channel, and the share that has arrived."""
        order = self.lengths.argsort()
        return self.lengths[order], self.weights[order].cumsum()

    def length_for(self, share: float) -> float:
        lengths, shares = self.arrivals()
        return float(lengths[np.searchsorted(shares[:-1], share)])

    def _group(self, ends: Array) -> None:
        """Take the densest cluster of what is left, again and again."""
        folded = self.drift.symmetry.fold(ends)
        size = self.drift.channel.hydraulic_diameter
        is_near = np.linalg.norm(folded[:, None] - folded,
                                 axis=-1) < SAME_PLACE * size
        while True:
            shares = is_near @ (self.weights * (self.place_of < 0))
            if shares.max() < LEAST_SHARE:
                return
            members = is_near[shares.argmax()] & (self.place_of < 0)
            self.place_of[members] = len(self.places)
            point = np.median(folded[members], axis=0)
            room = self.drift.channel.clearance(point) - self.drift.reach
            self.places.append(Place((point / size).round(4) * size + 0,
                                     float(shares.max()),
                                     bool(room < SAME_PLACE * size / 10)))
