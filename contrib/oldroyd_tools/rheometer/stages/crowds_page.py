"""The tables and the figure of doc/results/rheometer.md."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ... import drawing
from ...pages import NOT_RUN, markdown, update_page
from ...results import Array
from ...steady import Mean, pool
from ...viscometry import LABELS, Readings
from . import crowds
from .crowds import Crowd
from .summary import IN_TIME, Summaries, readings_of

# Relative viscosities by the volume fraction. The page gives their sources.
BERTEVAS = {0: 1, 0.1: 1.32, 0.2: 1.89, 0.3: 3.14, 0.35: 4.39, 0.4: 6.17}
ZARRAGA = {0: 1, 0.2: 2.14, 0.3: 3.75, 0.35: 5.45, 0.4: 8.69}

TOLERANCE, UP_TO = 0.1, 0.3  # Against Bertevas, up to that volume fraction.
BAR_FACTOR = 1.5
RATIO = "core's viscosity over Bertevas's at the core's φ"


def published(table: dict[float, float], phi: float | Array) -> Array:
    """Between its entries and beyond, viscosity^(-1/2) is linear in phi."""
    fractions = np.array([*table, 1])
    roots = np.array([*table.values(), 1])**-0.5
    slope = (roots[-2] - roots[-3]) / (fractions[-2] - fractions[-3])
    roots[-1] = roots[-2] + slope * (1 - fractions[-2])
    return np.interp(phi, fractions, roots)**-2.0


def over(table: dict[float, float], readings: Readings) -> Mean:
    """The core's viscosity over the published one at its own fraction.

    Chance in that fraction cancels, so the bar is the one in time.
    """
    phi = readings.get("core_volume_fraction", Mean()).value
    viscosity = readings.get("core_viscosity" + IN_TIME, Mean())
    return viscosity / float(published(table, phi))


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def _names(samples: Sequence[Crowd]) -> list[str]:
    return [sample.name for sample in samples]


def _curve(summaries: Summaries, samples: Sequence[Crowd]) -> str:
    rows = []
    for sample in samples:
        title = f"{sample.phi:g}"
        if sample.cells != crowds.CELLS:
            title += f", at a/h = {sample.cells / 2:g}"
        core, = readings_of(summaries, [sample.name]) or [{}]
        if "core_viscosity" not in core:
            rows.append([title, NOT_RUN, *6 * [""]])
            continue
        ratio = over(BERTEVAS, core)
        is_judged = sample.phi <= UP_TO and not sample.friction
        verdict = f", {_verdict(abs(ratio.value - 1) <= TOLERANCE)}"
        stress = core["core_viscosity"].value * core["core_shear_rate"].value
        rows.append([
            title, str(core["viscosity"]),
            f"{core['core_volume_fraction'].value:.3f}",
            str(core["core_viscosity"]),
            f"{ratio.value - 1:+.1%}{verdict * is_judged}",
            f"{over(ZARRAGA, core).value - 1:+.1%}",
            str(core["core_n1"] / stress), str(core["core_n2"] / stress)])
    return markdown(["φ", "Cell's viscosity", "Core's φ", "Core's viscosity",
                     "Against Bertevas", "Against Zarraga", "Core's N1/σ",
                     "Core's N2/σ"], rows)


def _means(runs: list[Readings], name: str) -> list[Mean]:
    if name == RATIO:
        return [over(BERTEVAS, readings) for readings in runs]
    return [readings.get(name, Mean()) for readings in runs]


def _title(name: str) -> str:
    label = LABELS.get(name, name)
    return label[0].upper() + label[1:]


def _walls(summaries: Summaries) -> str:
    narrow, wide = (readings_of(summaries, _names(stage()))
                    for stage in (crowds.seeds, crowds.walls))
    if not (narrow and wide):
        return NOT_RUN.capitalize()
    rows = []
    for name in "viscosity", "core_volume_fraction", "core_viscosity", RATIO:
        first, second = pool(_means(narrow, name)), pool(_means(wide, name))
        bars = abs(first.value - second.value) / (first.error + second.error)
        verdict = f", {_verdict(bars <= 1)}"
        rows.append([_title(name), str(first), str(second), f"{bars:.1f}"
                     + verdict * (name in ("core_viscosity", RATIO))])
    return markdown(["At φ = 0.2", f"10 diameters, {len(narrow)} seeds",
                     f"15 diameters, {len(wide)} seeds",
                     "Difference / sum of the bars"], rows)


def _seeds(summaries: Summaries) -> str:
    runs = readings_of(summaries, _names(crowds.seeds()))
    if len(runs) < 2:
        return NOT_RUN.capitalize()

    def rms_bar(name: str) -> float:
        bars = [mean.error for mean in _means(runs, name) if mean.error > 0]
        return math.hypot(*bars) / math.sqrt(len(bars)) if bars else math.nan

    rows = []
    for name in ("viscosity", "mean_n1", "mean_n2", "core_volume_fraction",
                 "core_viscosity", "core_n1", "core_n2"):
        means = _means(runs, name)
        scatter = float(np.nanstd([mean.value for mean in means], ddof=1))
        ratio = scatter / rms_bar(name)
        in_time = scatter / rms_bar(name + IN_TIME)
        rows.append([
            _title(name), str(sum(mean.error > 0 for mean in means)),
            f"{rms_bar(name):.2g}", f"{scatter:.2g}",
            f"{ratio:.2f}, {_verdict(1 / BAR_FACTOR <= ratio <= BAR_FACTOR)}",
            "" if math.isnan(in_time) else f"{in_time:.1f}"])
    return markdown([f"{len(runs)} seeds at φ = 0.2", "Runs with a bar",
                     "Their rms bar", "Scatter", "Scatter / bar",
                     "Scatter / bar in time alone"], rows)


def _draw(summaries: Summaries, path: Path) -> None:
    figure, (panel,) = drawing.panels(1, width=5.5, row_height=3.6)
    phi = np.linspace(0, 0.44)
    for table, source, stage, label, color in (
            (BERTEVAS, "Bertevas, simulated", crowds.newtonian,
             "core, without friction", "C0"),
            (ZARRAGA, "Zarraga, measured", crowds.friction,
             f"core, with a friction of {crowds.FRICTION:g}", "C1")):
        panel.plot(phi, published(table, phi), color=color, lw=1, label=source)
        runs = readings_of(summaries, _names(
            [sample for sample in stage() if sample.cells == crowds.CELLS]))
        # Chance in the core's fraction only moves a point along its curve.
        viscosities = _means(runs, "core_viscosity" + IN_TIME)
        panel.errorbar([m.value for m in _means(runs, "core_volume_fraction")],
                       [m.value for m in viscosities],
                       np.nan_to_num([m.error for m in viscosities]), fmt="o",
                       color=color, markersize=4, capsize=2, label=label)
    panel.set(xlabel="φ", ylabel="Relative viscosity")
    panel.legend()
    drawing.save(figure, path)


def redraw(summaries: Summaries, documents: Path) -> None:
    _draw(summaries, documents / "figures/rheometer-crowds.png")
    update_page(documents / "results/rheometer.md", "Tests of the rheometer", {
        "newtonian": [_curve(summaries, crowds.newtonian())],
        "friction": [_curve(summaries, crowds.friction())],
        "walls": [_walls(summaries)], "seeds": [_seeds(summaries)]})
