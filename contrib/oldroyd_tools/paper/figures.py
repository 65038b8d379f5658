"""The figures of doc/paper.md."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from ..classifier import BOUND, KAYAK_TILT, Outcome, tilt
from ..drawing import GUIDE, panels
from . import reference
from .plan import CONFINED_RADIUS, COUPLINGS, RADIUS, TRUE_SIZE, Plan
from .summaries import Summaries, Summary

THIN_FILM = 0.1  # In cells: the gap below which the program warns.

MARKS = {outcome: {"ls": "", "marker": marker, "color": color}
         for outcome, marker, color in [
             (Outcome.PASS, "^", "C0"), (Outcome.RETURN, "v", "C2"),
             (Outcome.TUMBLE, "o", "C3"), (Outcome.KAYAK, "D", "C1"),
             (Outcome.UNDECIDED, "x", "black"), (None, ".", "0.7")]}
FRAME = {"ls": "", "marker": "s", "ms": 14, "fillstyle": "none"}
NOTES = {
    "bound in the paper": {"ls": "", "marker": "o", "ms": 13, "c": "#f6c5bd"},
    "the same on a finer grid": FRAME | {"color": "black"},
    "differs on a finer grid": FRAME | {"color": "C3"},
}


class Figures:
    def __init__(self, plan: Plan, summaries: Summaries) -> None:
        self.plan, self.summaries = plan, summaries

    def confinement(self) -> Figure:
        figure, (linear, logarithmic) = panels(1, 2, width=9, row_height=3.4)

        def draw(k: object, omega: object, **look: object) -> None:
            linear.plot(k, omega, **look)
            logarithmic.plot(k, 0.5 - np.asarray(omega), **look)

        k = np.linspace(*reference.FIT_RANGE)
        draw(k, reference.confinement_fit(k), color="C0", label="paper's fit")
        k = np.linspace(0.05, 0.4)
        draw(k, reference.confinement_law(k), color="C1", label="wall law")
        for color, coupling in zip(("C0", "C1"), COUPLINGS):
            for marker, n in zip("os^", self.plan.confinement_resolutions):
                points = [(2 * CONFINED_RADIUS / gap, summary.omega)
                          for gap in self.plan.confinement_gaps
                          if (summary := self.summaries.sound(
                              self.plan.confined(gap, n, coupling)))]
                if points:
                    draw(*zip(*points), ls="", marker=marker, color=color,
                         fillstyle="none", label=f"{coupling}, h = 1/{n}")
        linear.set(xlabel="$K = 2a/H$", ylabel=r"$\omega$")
        linear.legend(fontsize="small")
        ticks = 0.05, 0.1, 0.2, 0.3, 0.4
        logarithmic.set(xlabel="$K$", ylabel=r"$1/2 - \omega$", xscale="log")
        logarithmic.set_yscale("log", nonpositive="mask")
        logarithmic.set_xticks(ticks, map(str, ticks))
        logarithmic.set_xticks([], minor=True)
        return figure

    def rotation(self) -> Figure:
        plan = self.plan
        figure, axes = panels(1, 2, width=9, row_height=3.4, sharey=True)
        small = np.linspace(0, 1)
        for panel, coupling in zip(axes, COUPLINGS):
            for index, ratio in enumerate(plan.rotation_ratios):
                runs = [self.summaries.sound(plan.rotating(wi, ratio, coupling))
                        for wi in plan.rotation_wi]
                panel.plot(small, reference.rotation_series(small, ratio),
                           color=f"C{index}", lw=1)
                panel.plot(plan.rotation_wi,
                           [run.omega if run else np.nan for run in runs], "o",
                           color=f"C{index}", label=f"{ratio:g}")
            panel.set(xlabel="Wi", title=f"{coupling} (lines: the series)")
        axes[0].set(ylabel=r"$\omega$")
        axes[0].legend(title=r"$\lambda_1/\lambda_2$", fontsize="small")
        return figure

    def outcomes(self) -> Figure:
        """The map for the defaults, over the cases that the paper finds bound.
        """
        plan = self.plan
        figure, (panel,) = panels(1, width=8, row_height=4.2)
        heights: dict[tuple[float, Outcome | None], list[float]] = {}
        for wi, d in plan.encounters:
            if reference.OUTCOMES[wi, d] in BOUND:
                panel.plot(wi, d, **NOTES["bound in the paper"])

            run = plan.encounter(wi, d, TRUE_SIZE)
            outcome = self.summaries.outcome(run)
            heights.setdefault((wi, outcome), []).append(d)
            summary = self.summaries.get(run)
            gap = summary.min_gap * RADIUS if summary else np.inf
            in_film = wi > 0 and gap * plan.encounter_resolution < THIN_FILM
            panel.plot(wi, d, **MARKS[outcome],
                       fillstyle="none" if in_film else "full")

            finer = self.summaries.outcome(plan.encounter(
                wi, d, TRUE_SIZE, resolution=plan.refined_resolution))
            if finer:
                note = "the same" if finer == outcome else "differs"
                panel.plot(wi, d, **NOTES[f"{note} on a finer grid"])

        edges = [(wi, max(heights[wi, Outcome.RETURN]), min(passing))
                 for (wi, outcome), passing in heights.items()
                 if outcome == Outcome.PASS and (wi, Outcome.RETURN) in heights]
        entries = {
            outcome.value if outcome else "not run": Line2D([], [], **mark)
            for outcome, mark in MARKS.items()
            if any(outcome == found for _, found in heights)}
        entries["open: with a modelled film"] = Line2D(
            [], [], **MARKS[Outcome.PASS], fillstyle="none")
        entries |= {note: Line2D([], [], **NOTES[note]) for note in NOTES}
        if edges:
            entries["the boundary lies in here"] = panel.fill_between(
                *zip(*edges), color="0.88", zorder=0)
        panel.legend(entries.values(), entries.keys(), loc="center left",
                     bbox_to_anchor=(1, 0.5), frameon=False, labelspacing=1.1)

        panel.set(xlabel="Wi", ylabel="D", yscale="log")
        ticks = sorted({d for _, d in plan.encounters})
        panel.set_yticks(ticks, [f"{d:g}" for d in ticks], size="small")
        panel.set_yticks([], minor=True)
        return figure

    def paths(self, coupling: str) -> Figure:
        """A panel for each Wi, with both centers of each encounter."""
        cases = self.plan.encounters
        columns = sorted({wi for wi, _ in cases})
        heights = sorted({d for _, d in cases}, reverse=True)
        figure, axes = panels(len(columns) // 2, 2, width=10, row_height=2.5,
                              sharex=True, sharey=True)
        for wi, d in cases:
            panel = axes[columns.index(wi)]
            panel.set(title=f"Wi = {wi:g}, {coupling}")
            summary = self.summaries.get(self.plan.encounter(wi, d, coupling))
            _draw_pair(panel, summary, f"{d:g}", f"C{heights.index(d)}")
        for panel in axes:
            panel.set(xlabel="$x/a$", ylabel="$z/a$", xlim=(-5.2, 5.2))
            panel.label_outer()
            panel.legend(title="D", fontsize="x-small", loc="center left",
                         bbox_to_anchor=(1, 0.5), frameon=False, handlelength=1)
        return figure

    def tilt(self) -> Figure:
        figure, (panel,) = panels(1, width=9, row_height=3.2)
        for wi, d, offset in self.plan.long_cases():
            label = f"Wi = {wi:g}, offset {offset:g}a"
            if summary := self.summaries.sound(self.plan.long(wi, d, offset)):
                times = np.linspace(0, summary.time, 1000)
                panel.plot(times, tilt(summary.separation(times)), label=label)
            else:
                panel.plot([], [], label=f"{label}: no result")
        panel.axhline(KAYAK_TILT, **GUIDE, label="kayaking above")
        panel.set(xlabel="time", ylabel="tilt out of the plane (degrees)",
                  xlim=(0, self.plan.end_time), yscale="log")
        panel.legend(fontsize="small", loc="center left",
                     bbox_to_anchor=(1, 0.5), frameon=False)
        return figure

    def kayak(self) -> Figure:
        """The pair seen along the flow, at the times that the paper shows."""
        wi, d = self.plan.long_encounters[0]
        summary = self.summaries.sound(self.plan.long(wi, d))
        times = np.array(reference.KAYAK_TIMES) * self.plan.end_time / 100
        figure, axes = panels(3, 3, width=5.5, row_height=1.8, sharex=True,
                              sharey=True)
        figure.suptitle(f"Wi = {wi:g}, D = {d:g}, seen along $x$")
        for index, (panel, time) in enumerate(zip(axes, times)):
            panel.set(title=f"t = {time:.3g}", xlabel="$y/a$", ylabel="$z/a$",
                      xlim=(-2.6, 2.6), ylim=(-2.6, 2.6), aspect="equal")
            panel.label_outer()
            if summary is None or time > summary.time:
                panel.text(0, 0, "not reached" if summary else "no result",
                           ha="center", va="center", color="0.5")
                continue
            half = summary.separation(times)[index] / (2 * RADIUS)
            for color, (x, y, z) in ("C0", half), ("C1", -half):
                panel.add_patch(Circle((y, z), 1, facecolor=color,
                                       edgecolor="white", zorder=2 + (x > 0)))
        return figure

    def lie(self) -> Figure:
        figure, (panel,) = panels(1, row_height=2.6)
        runs = map(self.summaries.get, self.plan.scheme_comparison())
        _draw_pair(panel, next(runs), "second order", "C0")
        _draw_pair(panel, next(runs), "Lie", "C1", "--")
        panel.set(xlabel="$x/a$", ylabel="$z/a$")
        panel.legend(fontsize="small")
        return figure


def _draw_pair(panel: Axes, summary: Summary | None, name: str, color: str,
               style: str = "-") -> None:
    if summary is None:
        panel.plot([], [], color=color, label=f"{name}: not run")
        return
    _, x0, _, z0, x1, _, z1 = np.transpose(summary.path) / RADIUS
    panel.plot(x0, z0, style, color=color, lw=1.2,
               label=f"{name}: {summary.outcome}")
    panel.plot(x1, z1, style, color=color, lw=1.2, alpha=0.35)
