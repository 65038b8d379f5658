"""Draw the results of a run as PNG files in its output directory.

The figures suit the number of spheres and the flow. For two spheres it prints
the outcome of their encounter, and for oscillatory shear G' and G''.
For the directory of a sweep, it draws the results against what was varied.
"""

import argparse
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from . import curves, rheology, run_figures, slices, viscometry
from .animation import animate
from .classifier import classify
from .drawing import save
from .launch import UserError
from .results import Results
from .steady import Mean, mean_since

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

    if fit := rheology.moduli_of(results):
        print(f"G' = {fit.storage:.6g}, G'' = {fit.loss:.6g} "
              f"at angular frequency {fit.frequency:.6g}")
        print(f"Third harmonic / first: {fit.harmonics[2]:.3g}")
        yield "moduli", run_figures.moduli(results, fit)
    elif (results.sphere_count > 0 and results.flow["shear_rate"].any()
          and not results.channel.cylinders.size):
        label = f"viscosity / {unit_of_viscosity(results, reference)}"
        mean = steady_relative_viscosity(results, reference)
        print(describe_mean(label, mean))
        if results.sphere_count > run_figures.FEW and mean.error > 0 and (
                not results.profiles):
            print("Another placement of the bodies may differ by several such "
                  "bars. With an Output/Profile interval, the bar allows for "
                  "that.")
        yield "viscosity", run_figures.viscosity(
            results, rheology.relative_viscosity(results, reference), label,
            mean)


def unit_of_viscosity(results: Results, reference: Results | None) -> str:
    if reference:
        return "the reference run's"
    model = results.settings.get("Fluid/Model")
    if model in rheology.VISCOSITY_LAWS:
        return "the fluid's at that rate"
    # A fluid with a yield stress has no viscosity at zero shear.
    return ("Fluid/Viscosity" if model == "Saramito"
            else "the fluid's at zero shear")


def steady_relative_viscosity(results: Results,
                              reference: Results | None) -> Mean:
    mean = viscometry.measure(results).get("viscosity", Mean(doubt="no flow"))
    if np.isnan(mean.value):
        return mean
    alone = rheology.viscosity_alone(results, reference)
    is_steady = results.flow["time"] >= mean.start
    if np.isnan(alone[is_steady]).any():
        return Mean(doubt="the fluid's own is not known to the run's end")
    return mean / float(mean_since(results.flow["time"][is_steady],
                                   alone[is_steady], mean.start))


def describe_mean(label: str, mean: Mean) -> str:
    if np.isnan(mean.value):
        return f"No steady mean of the viscosity: {mean.doubt}."
    text = (f"Mean {label}, from t = {mean.start:.4g} to the end of the run: "
            f"{mean}")
    return f"{text}\nThe run is {mean.doubt}." if mean.doubt else text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("directory", type=Path, help="the output of a run or of a sweep")
    add("--fields", action="store_true",
        help="also draw the speed, the pressure and the polymer's stress in a "
             "plane, with streamlines in a body's frame")
    add("--body", type=int, metavar="N",
        help="the body that --fields follows (default: 0)")
    add("--plane", choices=slices.PLANES, help="of --fields (default: xz)")
    add("--at", type=float, metavar="TIME",
        help="near which --fields takes its snapshot (default: the last)")
    add("--animate", action="store_true",
        help="also make a GIF of the spheres and the polymer stress; the run "
             "needs an Output/Field interval")
    add("--times", type=float, nargs=2, metavar=("FIRST", "LAST"),
        help="animate only this span of time")
    add("--crop", type=float, nargs=4,
        metavar=("LEFT", "RIGHT", "BOTTOM", "TOP"),
        help="show only this part of the plane, with --fields or --animate")
    add("--reference", type=Path, metavar="DIRECTORY",
        help="the same run without spheres, to which the viscosity is then "
             "relative; use it for a polymer that thins")
    options = parser.parse_args()
    if options.times and not options.animate:
        parser.error("--times goes with --animate")
    if options.crop and not (options.animate or options.fields):
        parser.error("--crop goes with --animate or --fields")
    has_view = {options.body, options.plane, options.at} != {None}
    if has_view and not options.fields:
        parser.error("--body, --plane and --at go with --fields")
    if not np.isfinite([*(options.crop or []), options.at or 0]).all():
        parser.error("--crop and --at take finite numbers")
    return options


def write(figure: Figure, path: Path, remarks: list[str]) -> None:
    if remarks:
        add_footnote(figure, remarks)
    save(figure, path)
    print(f"Wrote {path}")


def plot_sweep(options: argparse.Namespace) -> None:
    if options.fields or options.animate or options.reference:
        raise UserError(f"{options.directory} is a sweep. For --fields, "
                        "--animate or --reference, name one of its runs.")
    write(curves.draw_sweep(options.directory / "sweep.csv"),
          options.directory / "sweep.png", [])


def plot_run(options: argparse.Namespace) -> None:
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
        write(figure, results.directory / f"{name}.png", remarks)

    if options.fields:
        view = slices.View(options.plane or "xz", options.body, options.at,
                           options.crop)
        write(slices.draw(results, view), results.directory / "fields.png",
              remarks)
    if options.animate:
        path = results.directory / "animation.gif"
        animate(results, path, options.crop, options.times)
        print(f"Wrote {path}")


def main() -> int:
    options = parse_arguments()
    is_sweep = ((options.directory / "sweep.csv").is_file()
                and not (options.directory / "flow.csv").exists())
    (plot_sweep if is_sweep else plot_run)(options)
    return 0
