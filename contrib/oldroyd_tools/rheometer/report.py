"""A measurement's results: on the screen, as tables and as figures."""

import re
from collections.abc import Iterator

from matplotlib.figure import Figure

from .. import curves, viscometry
from ..convergence.text import aligned, paragraph
from ..drawing import save
from ..runner import say
from ..steady import Mean
from ..sweep import write_table
from . import figures
from .plan import FRACTION, Plan
from .points import Point

# The tables on the screen.
SHOWN = {
    "Whole cell": {"mean_shear_rate": "Rate", "viscosity": "Viscosity",
                   "relative_viscosity": "Relative", "mean_n1": "N1",
                   "mean_n2": "N2"},
    "Core": {"core_volume_fraction": "Fraction", "core_shear_rate": "Rate",
             "core_viscosity": "Viscosity",
             "core_relative_viscosity": "Relative", "core_n1": "N1",
             "core_n2": "N2"},
    "Oscillation": {"frequency": "Frequency", "strain_amplitude": "Strain",
                    "storage_modulus": "G'", "loss_modulus": "G''",
                    "third_harmonic": "Third harmonic"}}


def report(plan: Plan, points: list[Point], wall_layer: float) -> None:
    table = plan.output / "rheometer.csv"
    picture = table.with_suffix(".png")
    for file in table, picture, plan.output / "runs.csv":
        file.unlink(missing_ok=True)  # They may be those of another input.
    if not points:
        return

    rows: list[dict[str, object]] = [
        {**point.settings, "volume_fraction": point.volume_fraction,
         "seeds": len(point.measurements), **viscometry.as_row(point.readings)}
        for point in points]
    write_table(table, rows)
    write_table(plan.output / "runs.csv", [
        {"name": each.sample.case.name, **point.settings,
         "seed": each.sample.seed, **viscometry.as_row(each.readings)}
        for point in points for each in point.measurements])
    say("\n" + "\n\n".join([*_tables(points), *_remarks(points)]) + "\n")

    save(_flow_curves(points, rows), picture)
    for point in points:
        save(figures.draw(point, wall_layer), plan.output / f"{point.name}.png")
    say(f"Wrote {table.name}, runs.csv, {picture.name} and a figure for each "
        f"point in {plan.output}")


def _title(point: Point) -> str:
    return ", ".join(f"{'φ' if key == FRACTION else key.split()[-1]} {value}"
                     for key, value in point.settings.items())


def _tables(points: list[Point]) -> Iterator[str]:
    for title, columns in SHOWN.items():
        rows = [[f"  {_title(point)}",
                 *(str(point.readings.get(name, "")) for name in columns)]
                for point in points if next(iter(columns)) in point.readings]
        if rows:
            yield aligned([[title, *columns.values()], *rows])


def _remarks(points: list[Point]) -> Iterator[str]:
    doubts = [paragraph(f"At {_title(point)}: {doubt}.", "- ")
              for point in points
              for doubt in viscometry.doubts(point.readings)]
    if doubts:
        yield "\n".join([*doubts, "A larger --strain continues the runs, and "
                         "three seeds give a bar too."])
    if any(len(point.measurements) == 1 and point.volume_fraction > 0
           and point.readings.get("viscosity", Mean()).error > 0
           for point in points):
        yield paragraph(
            "Bodies are slow to leave the heights at which they were placed, "
            "so one run's bar is rough. To quote a viscosity, give several "
            "--seeds, and take the core's at the core's fraction.")
    kinds: dict[str, str] = {}  # Of those that differ in numbers, the first.
    for point in points:
        for each in point.measurements:
            for text in each.run.warnings:
                kinds.setdefault(re.sub(r"-?\d[\d.e+-]*", "", text), paragraph(
                    f"Warning, first at {_title(point)}: {text}"))
    yield from kinds.values()


def _flow_curves(points: list[Point], rows: list[dict[str, object]]) -> Figure:
    """Against the forcing, or against the fraction if only that varies."""
    control, *fraction = points[0].settings
    groups = curves.measured_groups(rows) or [curves.STEADY]
    if fraction and len({row[control] for row in rows}) == 1:
        return curves.draw(rows, "volume_fraction", [], groups)
    if groups == [curves.OSCILLATING]:
        frequencies = [curves.number(row, "frequency") for row in rows]
        is_one = max(frequencies) < 1.001 * min(frequencies)
        control = "strain_amplitude" if is_one else "frequency"
    return curves.draw(rows, control, fraction, groups)
