"""The runs, the figure and the table of doc/cookbook/thickening.md."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ... import drawing
from ...pages import NOT_RUN, markdown, update_page
from ...steady import Mean
from ...verification.exact import DILUTE, THICKENING
from .summary import IN_TIME, Summaries, readings_of

# Those of prm/thickening.prm.
POLYMER_VISCOSITY, RELAXATION_TIME = 3.2, 0.1

LABELS = "Viscosity, Pa s", "Thickening", "Gain in N1"

FRACTIONS = 0.05, 0.1
REFINED = {"Domain/Cells across the gap": "64", "Time/End strain": "40"}
REFINED_STEP = 0.0125  # In units of strain: half of the longest automatic one.
QUICK = {"Domain/Size": "100e-6, 100e-6, 200e-6", "Time/End strain": "0.5",
         "Domain/Cells across the gap": "20"}


@dataclass(frozen=True)
class Beads:
    phi: float
    wi: float  # 0 is a Newtonian fluid of the same viscosity.
    is_refined: bool = False

    @property
    def name(self) -> str:
        return f"beads{self.phi:g}-Wi{self.wi:g}{'-refined' * self.is_refined}"

    @property
    def rate(self) -> float:
        return (self.wi or 1) / RELAXATION_TIME

    def settings(self) -> dict[str, str]:
        settings = {"Spheres/Random volume fraction": f"{self.phi:g}",
                    "Flow/Shear rate": f"{self.rate:g}",
                    "Fluid/Model": "Oldroyd-B" if self.wi else "Newtonian",
                    "Output/Table interval": f"{0.25 / self.rate:g}",
                    "Output/Profile interval": f"{0.1 / self.rate:g}",
                    "Output/Field interval": "none"}
        if self.is_refined:
            settings |= REFINED
        if self.is_refined and self.wi:
            settings["Time/Step"] = f"{REFINED_STEP / self.rate:g}"
        return settings


def thickening() -> list[Beads]:
    """beads in a Boger fluid, against Wi and the volume fraction"""
    return [*(Beads(phi, wi) for phi in FRACTIONS for wi in (0, *THICKENING)),
            *(Beads(FRACTIONS[-1], wi, is_refined=True)
              for wi in (0, max(THICKENING)))]


def _gains(summaries: Summaries, beads: Beads) -> list[Mean]:
    """What elasticity adds to the viscosity, and the beads to N1 / rate.

    Both are over the polymer's viscosity times the volume fraction, as in the
    theory. The list is empty if a run is missing. The two runs start from the
    same places, so the error that those leave is not in the bar.
    """
    runs = readings_of(summaries, [beads.name, replace(beads, wi=0).name])
    if len(runs) < 2:
        return []
    elastic = runs[0]
    viscosity = _less(*(run["viscosity" + IN_TIME] for run in runs))
    n1 = _less(elastic["mean_n1"] / beads.rate,
               Mean(2 * POLYMER_VISCOSITY * beads.wi, 0))
    unit = POLYMER_VISCOSITY * elastic["volume_fraction"].value
    return [viscosity / unit, n1 / unit]


def _less(first: Mean, second: Mean) -> Mean:
    return Mean(first.value - second.value,
                math.hypot(first.error, second.error),
                doubt=first.doubt or second.doubt)


def _draw(summaries: Summaries, path: Path) -> None:
    figure, axes = drawing.panels(1, 3, width=10.5, row_height=3)
    gains = axes[1:]
    for beads in thickening():
        means = [readings["viscosity"]
                 for readings in readings_of(summaries, [beads.name])]
        means += _gains(summaries, beads) if beads.wi else []
        # A refined run stands a little to the right of its point.
        place = beads.wi + 0.06 * beads.is_refined
        look = "kx" if beads.is_refined else f"C{FRACTIONS.index(beads.phi)}o"
        for panel, mean in zip(axes, means):
            if math.isfinite(mean.value):
                panel.errorbar(place, mean.value, np.nan_to_num(mean.error),
                               fmt=look, markersize=4, capsize=2)
    for n, phi in enumerate(FRACTIONS):
        gains[1].plot([], f"C{n}o", markersize=4, label=f"φ = {phi:g}")

    wis = np.linspace(0, max(THICKENING))
    for part, panel in enumerate(gains):
        # The theory is known at a few Wi, and by its leading power at 0.
        power, first = (2, DILUTE["total_shear"]) if part == 0 else (
            1, DILUTE["total_n1"])
        factors = [first, *(values[part] / wi**power
                            for wi, values in THICKENING.items())]
        panel.plot(wis, wis**power * np.interp(wis, [0, *THICKENING], factors),
                   **drawing.GUIDE, label="dilute theory")
    gains[1].plot([], "kx", markersize=4, label="φ = 0.1, refined")
    gains[1].legend()
    for panel, label in zip(axes, LABELS):
        panel.set(xlabel="Wi", ylabel=label)
    drawing.save(figure, path)


def _row(summaries: Summaries, beads: Beads) -> list[str]:
    title = [f"{beads.phi:g}{', refined' * beads.is_refined}", f"{beads.wi:g}"]
    if not (gains := _gains(summaries, beads)):
        return [*title, NOT_RUN, *4 * [""]]
    viscosity = str(readings_of(summaries, [beads.name])[0]["viscosity"])
    if not beads.wi:
        return [*title, viscosity, *4 * [""]]
    theory = THICKENING[beads.wi]
    return [*title, viscosity, str(gains[0]), f"{theory[0]:g}", str(gains[1]),
            f"{theory[1]:g}"]


def redraw(summaries: Summaries, documents: Path) -> None:
    _draw(summaries, documents / "figures/thickening.png")
    table = markdown(["φ", "Wi", "Viscosity, Pa·s", "Thickening", "Theory",
                      "Gain in N1", "Theory"],
                     [_row(summaries, beads) for beads in thickening()])
    update_page(documents / "cookbook/thickening.md", "Thickening by beads",
                {"thickening": [table]})
