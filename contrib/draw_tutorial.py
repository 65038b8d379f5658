#!/usr/bin/python3
"""Draw the tutorial's sketches into doc/figures. Lengths are in cells."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

BLUE, ORANGE, GRAY = "#1f6fb4", "#d9661f", "#c4c4c4"
CENTER = 0.3 + 0.2j  # A point (x, z) is the complex number x + iz.
RADIUS = 4.8


def draw_grid(axes: Axes, width: int, height: int, spacing: int = 1,
              color: str = GRAY, weight: float = 0.6) -> None:
    """Lines out to x = +-width and z = +-height."""
    axes.vlines(range(-width, width + 1, spacing), -height, height, color,
                lw=weight, zorder=0)
    axes.hlines(range(-height, height + 1, spacing), -width, width, color,
                lw=weight, zorder=0)
    axes.set_aspect("equal")
    axes.set_axis_off()


def meshes() -> Figure:
    figure = Figure(figsize=(7, 3.9), layout="constrained")
    axes = figure.subplots()
    draw_grid(axes, 8, 4)
    draw_grid(axes, 8, 4, 2, "gray", 1.1)
    axes.add_patch(Circle((-1.4, 0.4), 2.6, fc="#00000018", ec="black"))

    x, z = np.mgrid[-8:9, -4:5]
    axes.plot(x.flat, z.flat, ".", color=BLUE,
              label="velocity and conformation")
    axes.plot(x[::2, ::2].flat, z[::2, ::2].flat, "o", color=ORANGE, ms=9,
              mfc="none", label="pressure")
    for side in (-1, 1):
        axes.hlines(4 * side, -8, 8, "black", lw=2.5, zorder=1)
        axes.arrow(-1.5 * side, 4.7 * side, 3 * side, 0, width=0.05,
                   head_width=0.3, color="black")
        axes.text(-2 * side, 4.7 * side, "wall", va="center",
                  ha="right" if side > 0 else "left")
        axes.text(8.8 * side, 0, "periodic", rotation=90, ha="center",
                  va="center")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=2,
                frameon=False)
    return figure


def draw_section(axes: Axes, title: str, radius: float, count: int) -> None:
    """A sphere with a ring of points, and the nodes that one of them reads."""
    draw_grid(axes, 7, 7)
    axes.set_title(title)
    axes.add_patch(
        Circle((CENTER.real, CENTER.imag), RADIUS, fc="#00000018", ec="black"))
    ring = CENTER + radius * np.exp(
        2j * np.pi * (np.arange(count) + 0.5) / count)
    axes.plot(ring.real, ring.imag, "o", color=ORANGE, ms=5)
    axes.plot(ring[1].real, ring[1].imag, "o", color=ORANGE, ms=8, mec="black")
    corner = np.floor([ring[1].real, ring[1].imag]) - 1.3
    axes.add_patch(Rectangle(corner, 3.6, 3.6, fill=False, ec=ORANGE, ls="--"))


def draw_cubed_sphere(axes: Axes, n: int = 4) -> None:
    """The half that a viewer sees, with the edges of the cells."""
    view = np.array([[0.8, -0.6, 0], [-0.3, -0.4, 0.866], [0.52, 0.693, 0.5]])
    edges = np.tan(np.linspace(-np.pi / 4, np.pi / 4, n + 1))
    centers = np.tan(np.pi / 2 * ((np.arange(n) + 0.5) / n - 0.5))
    along = np.linspace(-1, 1, 15)

    for face in range(6):
        for u, v, style in ((along, edges, "-"), (edges, along, "-"),
                            (centers, centers, "o")):
            a, b = np.meshgrid(u, v, indexing="ij" if u is along else "xy")
            points = np.roll([0 * a + (-1)**face, a, b], face // 2, axis=0)
            x, y, depth = np.tensordot(
                view, points / np.linalg.norm(points, axis=0), 1)
            axes.plot(np.where(depth > 0, x, np.nan), y, style, lw=0.6, ms=5,
                      color=GRAY if style == "-" else ORANGE)
    axes.add_patch(Circle((0, 0), 1, fill=False))
    axes.set(title=f"{6 * n * n} surface points", aspect="equal",
             xlim=(-1.3, 1.3), ylim=(-1.3, 1.3))
    axes.set_axis_off()


def multiplier_points() -> Figure:
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    published, true_size, cubed = figure.subplots(1, 3)

    draw_section(published, "published", RADIUS, 16)
    x, z = np.mgrid[-7:8, -7:8]
    inside = abs(x + 1j * z - CENTER) <= RADIUS - 0.5
    published.plot(x[inside], z[inside], "s", color=BLUE, ms=3.5)

    draw_section(true_size, "true size", RADIUS - 0.6, 20)
    draw_cubed_sphere(cubed)
    return figure


def main() -> None:
    # Text stays text, and a second run writes the same bytes.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "0"})
    folder = Path(__file__).resolve().parent.parent / "doc" / "figures"
    for draw in (meshes, multiplier_points):
        draw().savefig(folder / f"{draw.__name__}.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
