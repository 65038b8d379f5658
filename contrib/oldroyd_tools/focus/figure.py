"""The map of the drift, and the share of the bodies that has arrived."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from scipy.interpolate import NearestNDInterpolator

from ..drawing import GUIDE, draw_cross_section, panels
from .paths import Focusing


def draw(focusing: Focusing, share: float) -> Figure:
    figure, (section, arrivals) = panels(1, 2, width=8.6, row_height=3.9)
    _draw_basins(section, focusing)
    _draw_arrivals(arrivals, focusing, share)
    return figure


def _draw_basins(panel: Axes, focusing: Focusing) -> None:
    drift = focusing.drift
    y, z = np.meshgrid(drift.y, drift.z)
    is_shut = drift.room.T < 0

    # Each start stands for its images too.
    basins = NearestNDInterpolator(
        drift.symmetry.fold(focusing.starts), focusing.place_of)(
            drift.symmetry.fold(np.dstack([y, z]))).astype(int)
    colors = np.array([*(to_rgba(f"C{n}", 0.3)
                         for n in range(len(focusing.places))), (0, 0, 0, 0)])
    panel.imshow(colors[np.where(is_shut, -1, basins)], origin="lower",
                 extent=(y.min(), y.max(), z.min(), z.max()))

    vy, vz = np.where(is_shut, np.nan, drift.velocity[..., 1:].T)
    panel.streamplot(drift.y, drift.z, vy, vz, color="0.35", linewidth=0.6,
                     density=1.1, arrowsize=0.7)
    for n, place in enumerate(focusing.places):
        for image in drift.symmetry.images(place.point):
            is_line = np.ptp(image, axis=0).any()
            panel.plot(*image.T, "-" if is_line else "o", color=f"C{n}", lw=3,
                       ms=9, mec="black")
    draw_cross_section(panel, drift.channel)
    panel.set_title("Stable places and their basins")


def _draw_arrivals(panel: Axes, focusing: Focusing, share: float) -> None:
    lengths, shares = focusing.arrivals()
    panel.plot(lengths, 100 * shares, color="black", label="all places")
    order = focusing.lengths.argsort()
    for n in range(len(focusing.places)) if len(focusing.places) > 1 else ():
        own = (focusing.weights * (focusing.place_of == n))[order]
        panel.plot(lengths, 100 * own.cumsum(), color=f"C{n}",
                   label=f"place {n}")
    if 0 < (needed := focusing.length_for(share)) < np.inf:
        panel.axvline(needed, **GUIDE)
        panel.set_xlim(0, 2 * needed)
    panel.set(xlabel="length of channel", ylabel="bodies that have arrived, %",
              ylim=(0, 102))
    panel.legend(loc="center right")
