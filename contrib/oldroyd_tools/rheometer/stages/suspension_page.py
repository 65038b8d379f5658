"""The figure and the table of doc/cookbook/suspension.md."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from ... import drawing
from ...pages import NOT_RUN, markdown, update_page
from ..averages import Summary
from .suspension import CHECKED, FRACTIONS, WEISSENBERG_NUMBERS, Sample, checks

Summaries = dict[str, Summary]

LABELS = ("Viscosity / η", "N1 / η$\\dot γ$", "N2 / η$\\dot γ$")


def _stresses(summary: Summary) -> list[list[float]]:
    return [summary["viscosity"], summary["n1"], summary["n2"]]


def _draw_curves(axes: list[Axes], summaries: Summaries, label: str,
                 samples: dict[float, Sample]) -> None:
    """One curve in each of three panels, with `samples` by their abscissa."""
    points = {x: _stresses(summaries[sample.name])
              for x, sample in samples.items() if sample.name in summaries}
    for n, panel in enumerate(axes if points else []):
        means, errors = np.transpose([point[n] for point in points.values()])
        panel.errorbar(list(points), means, errors, marker="o", markersize=3,
                       capsize=2, label=label)
        panel.set_ylabel(LABELS[n])


def _draw_profiles(panel: Axes, summaries: Summaries, phi: float) -> None:
    for wi in WEISSENBERG_NUMBERS:
        if summary := summaries.get(Sample(phi, wi).name):
            mean, error = np.array(summary["concentration"])
            z = (np.arange(mean.size) + 0.5) / mean.size - 0.5
            panel.plot(z, mean, linewidth=1)
            panel.fill_between(z, mean - error, mean + error, alpha=0.3)
    panel.axhline(phi, **drawing.GUIDE)
    panel.set(xlabel="z / H", ylabel=f"Solid fraction, at φ = {phi:g}")


def draw(summaries: Summaries, path: Path) -> None:
    figure, axes = drawing.panels(3, 3, width=10, row_height=2.7)
    for wi in WEISSENBERG_NUMBERS:
        _draw_curves(axes[:3], summaries, f"Wi = {wi:g}",
                     {phi: Sample(phi, wi) for phi in FRACTIONS})
    for panel in axes[3:6]:
        panel.set_prop_cycle(color=["0.7", "0.5", "0.3", "0"])
    for phi in FRACTIONS:
        _draw_curves(axes[3:6], summaries, f"φ = {phi:g}",
                     {wi: Sample(phi, wi) for wi in WEISSENBERG_NUMBERS})
    for n, panel in enumerate(axes[:6]):
        panel.set_xlabel("φ" if n < 3 else "Wi")
    axes[0].legend()
    axes[4].legend()
    for panel, phi in zip(axes[6:], FRACTIONS[1:]):
        _draw_profiles(panel, summaries, phi)
    drawing.save(figure, path)


def _row(summaries: Summaries, sample: Sample) -> list[str]:
    summary = summaries.get(sample.name)
    cells = ([f"{mean:.3f} ± {error:.3f}" for mean, error in _stresses(summary)]
             if summary else [NOT_RUN, "", ""])
    return [sample.check.capitalize() or "As in the curves", *cells]


def redraw(summaries: Summaries, documents: Path) -> None:
    draw(summaries, documents / "figures/suspension.png")
    table = markdown(
        [f"At φ = {CHECKED.phi:g} and Wi = {CHECKED.wi:g}", "Viscosity / η",
         "N1 / ηγ̇", "N2 / ηγ̇"],
        [_row(summaries, sample) for sample in (CHECKED, *checks())])
    update_page(documents / "cookbook/suspension.md", "A sheared suspension",
                {"checks": [table]})
