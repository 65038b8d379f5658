#!/usr/bin/python3
"""Make the tutorial's generated files: its sketches, and program.md.

Given the folder that holds the runs of doc/tutorial/README.md, such as output,
it draws their results too. The sketches' lengths are in cells.
"""

import argparse
import itertools
import re
import textwrap
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from oldroyd_tools.results import read_table
from oldroyd_tools.vtu import VtuFile

DOC = Path(__file__).resolve().parent.parent / "doc"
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


def paths(output: Path) -> Figure:
    """The upper sphere's, by the tutorial and by the main program."""
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, run, label, style, color in (
            (left, "-tutorial", "tutorial program", "-", BLUE),
            (left, "", "main program, same file", "o", "black"),
            (left, "-newtonian", "main program, Newtonian", "--", ORANGE),
            (right, "-tutorial", "tutorial program, 16 cells", "-", BLUE),
            (right, "-16", "main program's defaults, 16 cells", "--", ORANGE),
            (right, "-48", "main program's defaults, 48 cells", "-", "black")):
        table = read_table(output / f"encounter{run}/spheres.csv")
        axes.plot(table["x"][::2], table["z"][::2], style, color=color, ms=3,
                  markevery=3, label=label)
        axes.set(xlabel="x", ylim=(0.157, 0.211))
        axes.legend(frameon=False, loc="upper left", fontsize=9)
    left.set(ylabel="z", title="The paper's method")
    right.set(title="What the main program adds")
    return figure


def stretch(output: Path) -> Figure:
    """tr C and the velocity in the plane y = 0, at three times."""
    folder = output / "encounter-tutorial"
    table = read_table(folder / "spheres.csv")
    figure = Figure(figsize=(10, 2.3), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, number in zip(panels, (1, 3, 5)):
        pieces = [VtuFile(file)
                  for file in folder.glob(f"fields_{number:04}.*.vtu")]
        rows = np.vstack([
            np.column_stack([piece.points, piece.values("velocity"), np.sum(
                [piece.values("C_" + 2 * d) for d in "xyz"], axis=0)])
            for piece in pieces])
        rows = rows[abs(rows[:, 1]) < 1e-6]
        places = rows[:, [0, 2]].round(5)
        nodes = np.unique(places, axis=0, return_index=True)[1]
        x, _, z, u, _, w, trace = rows[nodes].T.reshape(
            7, -1, len(np.unique(places[:, 1])))

        colors = axes.contourf(x, z, trace, np.linspace(2.5, 6.5, 9),
                               cmap="YlOrRd", extend="max")
        axes.quiver(*(a[::2, ::2] for a in (x, z, u, w)), scale=8, width=0.003)
        time = 0.75 * number
        for row in np.flatnonzero(np.isclose(table["time"], time)):
            axes.add_patch(Circle((table["x"][row], table["z"][row]), 0.16,
                                  fill=False, lw=1.5))
        axes.set(title=f"t = {time:g}", xlabel="x", aspect="equal")
    panels[0].set(ylabel="z")
    figure.colorbar(colors, ax=panels, label="tr C", shrink=0.8)
    return figure


def program_page() -> str:
    """The program, with its comments as the text between blocks of code."""
    source = (DOC / "tutorial/oldroyd_spheres_tutorial.cc").read_text()
    source = re.sub(r" *// clang-format .*\n", "", source)
    parts = []
    for is_text, lines in itertools.groupby(
            source.splitlines(), lambda line: line.lstrip().startswith("//")):
        block = "\n".join(lines).strip("\n")
        parts.append(re.sub(r"(?m)^// ?", "", textwrap.dedent(block))
                     if is_text else f"```cpp\n{block}\n```")
    parts.insert(1, "<!-- Written by contrib/draw_tutorial.py from "
                    "oldroyd_spheres_tutorial.cc. -->")
    return "\n\n".join(parts) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", nargs="?", type=Path)
    output = parser.parse_args().output

    (DOC / "tutorial/program.md").write_text(program_page())

    # Text stays text, and a second run writes the same bytes.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "0"})
    for draw in (meshes, multiplier_points):
        draw().savefig(DOC / f"figures/{draw.__name__}.svg",
                       metadata={"Date": None})
    for plot in (paths, stretch) if output else ():
        plot(output).savefig(DOC / f"figures/tutorial-{plot.__name__}.png",
                             dpi=100)


if __name__ == "__main__":
    main()
