"""Draw the results of a run as PNG files in its output directory.

The figures suit the number of spheres and the flow. For two spheres it prints
the outcome of their encounter, and for oscillatory shear G' and G''.
"""

import argparse
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from . import rheology, run_figures
from .classifier import classify
from .drawing import save
from .launch import require
from .results import Results

NOTE_LINES = 3  # Of remarks on a figure. Any further ones are only counted.
NOTE_POINTS = 8  # The size of their font.


def remarks_on(results: Results) -> list[str]:
    """What a reader of the figures must know, the gravest first."""
    failure = [f"The run failed: {results.failure}"] if results.failure else []
    return failure + [f"Warning: {text}" for text in results.warnings]


def footnote(remarks: list[str], width: int) -> str:
    """The start of each remark, on a line of at most `width` characters."""
    lines = [textwrap.shorten(text, width, placeholder=" ...")
             for text in remarks[:NOTE_LINES]]
    if len(remarks) > NOTE_LINES:
        lines.append(f"{len(remarks) - NOTE_LINES} more in summary.json")
    return "\n".join(lines)


def add_footnote(figure: Figure, remarks: list[str]) -> None:
    """Make the figure taller by a note, which then goes wherever it goes."""
    width, height = figure.get_size_inches()
    em = NOTE_POINTS / 72  # In inches. A letter is under 0.6 of it wide.
    note = footnote(remarks, int(width / (0.6 * em)))
    figure.set_size_inches(width, height + 1.3 * em * len(note.splitlines()))
    figure.supxlabel(note.replace("$", r"\$"), x=0.01, ha="left",
                     fontsize=NOTE_POINTS, color="firebrick")


def sphere_figures(results: Results) -> Iterator[tuple[str, Figure]]:
    count = results.sphere_count
    title = "Paths of the centers"
    if count == 1:
        print(f"Last angular velocity: {results.spheres['wy'][-1, 0]:.6g}")
    if count == 2 and not results.has_ellipsoids:
        verdict = classify(results)
        print(f"Outcome: {verdict}")
        title += f": {verdict.outcome.value}"

    if 0 < count <= run_figures.FEW:
        yield "paths", run_figures.paths(results, title)
    if count > 0 and results.channel.is_duct:
        yield "cross_section", run_figures.cross_section(results)
    if count > 0:
        yield "motion", run_figures.motion(results)
    if count == 1 and np.ptp(results.spheres["y"]) + np.ptp(
            results.spheres["z"]) > 0.01 * results.radii[0]:
        yield "drift", run_figures.drift(results)
    if results.has_ellipsoids:
        yield "orbits", run_figures.orbits(results)
    if 2 < count <= run_figures.FEW:
        yield "alignment", run_figures.alignment(results)
    if count > 2:
        yield "concentration", run_figures.concentration(results)


def flow_figures(results: Results,
                 reference: Results | None) -> Iterator[tuple[str, Figure]]:
    yield "stresses", run_figures.stresses(results)
    if results.channel.cylinders.size:
        yield "obstacles", run_figures.obstacles(results)

    if fit := rheology.oscillatory_moduli(results.flow, results.last_change):
        print(f"G' = {fit.storage:.6g}, G'' = {fit.loss:.6g} "
              f"at angular frequency {fit.frequency:.6g}")
        yield "moduli", run_figures.moduli(results, fit)
    elif results.sphere_count > 0 and results.flow["shear_rate"].any():
        relative = rheology.relative_viscosity(results, reference)
        label = ("viscosity / the fluid's at zero shear" if reference is None
                 else "viscosity / the reference run's")
        mean = rheology.late_mean(results.flow["time"], relative,
                                  results.last_change)
        if np.isfinite(mean):
            print(f"Mean {label}, second half of the run: {mean:.6g}")
        yield "viscosity", run_figures.viscosity(results, relative, label)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path, help="the output of a run")
    parser.add_argument(
        "--animate", action="store_true",
        help="also make a GIF of the spheres and the polymer stress; the run "
             "needs an Output/Field interval")
    parser.add_argument(
        "--crop", type=float, nargs=4,
        metavar=("LEFT", "RIGHT", "BOTTOM", "TOP"),
        help="animate only this range of x and z")
    parser.add_argument(
        "--times", type=float, nargs=2, metavar=("FIRST", "LAST"),
        help="animate only this span of time")
    parser.add_argument(
        "--reference", type=Path, metavar="DIRECTORY",
        help="the same run without spheres, to which the viscosity is then "
             "relative; use it for a fluid that thins")
    options = parser.parse_args()
    if (options.crop or options.times) and not options.animate:
        parser.error("--crop and --times go with --animate")
    return options


def main() -> int:
    options = parse_arguments()
    if options.animate:
        require("vtkmodules")

    results = Results(options.directory)
    reference = Results(options.reference) if options.reference else None
    remarks = remarks_on(results)
    for remark in remarks:
        print(remark, file=sys.stderr)
    if results.last_change > 0:
        print("For means and fits, the run starts at t = "
              f"{results.last_change:.15g}, when a resume changed its fluid "
              "or flow.")
    if reference and reference.changes != results.changes:
        print(f"Warning: resumes have changed {results.directory} and "
              f"{reference.directory} in different ways, which the relative "
              "viscosity includes.", file=sys.stderr)
    for name, figure in [*sphere_figures(results),
                         *flow_figures(results, reference)]:
        if remarks:
            add_footnote(figure, remarks)
        path = results.directory / f"{name}.png"
        save(figure, path)
        print(f"Wrote {path}")

    if options.animate:
        from .animation import animate  # VTK is needed here alone.
        path = results.directory / "animation.gif"
        animate(results, path, options.crop, options.times)
        print(f"Wrote {path}")
    return 0
