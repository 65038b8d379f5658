"""The pairs that the paper finds bound: their variants, table and map."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..classifier import BOUND, Outcome
from ..drawing import panels
from ..pages import NOT_RUN, markdown
from .film import is_checked
from .plan import RADIUS, TRUE_SIZE, Experiment, Plan
from .summaries import Summaries, Summary

Case = tuple[float, float]
Variants = dict[str, dict[str, Experiment]]

VERDICTS = {"robust": "C0", "rests on the grid": "C1",
            "rests on the roughness": "C4", "rests on the law": "C3",
            "not all run": "0.7"}
SHAPES = {"pass": "^", "return": "v", "bound": "o", "undecided": "x"}


def _kind(summary: Summary) -> str:
    return "bound" if Outcome(summary.outcome) in BOUND else summary.outcome


class BoundPairs:
    def __init__(self, plan: Plan, summaries: Summaries) -> None:
        self.plan, self.summaries = plan, summaries

    def variants(self, case: Case) -> Variants:
        """They start from the pair's height in the paper's box. Its starting
        height stands in until that has been run."""
        wi, height = case
        if whole := self._whole(case):
            x, _, z = whole.separation(np.linspace(0, whole.time, 4000)).T
            near = np.flatnonzero(x > -self.plan.bound_distance * RADIUS)
            if near.size:
                height = round(z[near[0]] / (2 * RADIUS), 3)
        return self.plan.bound_variants(*case, height)

    def verdict(self, case: Case) -> str:
        """The last kind of variant that changes the outcome, if any does."""
        kinds = {name: [self.summaries.sound(run) for run in runs.values()]
                 for name, runs in self.variants(case).items()}
        usual = kinds["grid"][0]
        for name in reversed(kinds):
            if usual and any(other and _kind(other) != _kind(usual)
                             for other in kinds[name]):
                return f"rests on the {name}"
        is_complete = all(all(summaries) for summaries in kinds.values())
        return "robust" if is_complete else "not all run"

    def films(self) -> str:
        rows = []
        for case in self.plan.bound_cases():
            cells = [NOT_RUN, "", "", "", "", ""]
            if whole := self._whole(case):
                film = whole.film
                cells = [_kind(whole), f"{whole.min_gap:.2g}",
                         *(f"{film[name]:.3g}" if film else ""
                           for name in ("de", "stretch", "duration")),
                         ("yes" if is_checked(film) else "no") if film else ""]
            rows.append([*(f"{number:g}" for number in case), *cells])
        return markdown(["Wi", "D", "Outcome", "Least gap / a", "De", "Stretch",
                         "Time / λ1", "Law checked there"], rows)

    def outcomes(self) -> str:
        rows, names = [], []
        for case in self.plan.bound_cases():
            runs = {name: run for kind in self.variants(case).values()
                    for name, run in kind.items()}
            names = list(runs)
            rows.append([*(f"{number:g}" for number in case),
                         *map(self._cell, runs.values()), self.verdict(case)])
        return markdown(["Wi", "D", *names, "Verdict"], rows)

    def map(self) -> Figure:
        figure, (panel,) = panels(1, width=8, row_height=4)
        legend = {}
        for case in self.plan.bound_cases():
            if whole := self._whole(case):
                kind, verdict = _kind(whole), self.verdict(case)
                checked = is_checked(whole.film)
                look = {"ls": "", "marker": SHAPES[kind], "ms": 10,
                        "color": VERDICTS[verdict],
                        "fillstyle": "full" if checked else "none"}
                panel.plot(*case, **look)
                where = "within" if checked else "beyond"
                legend[f"{kind}, {verdict};\nfilm {where} the law's checks"] = (
                    Line2D([], [], **look))
        panel.set(xlabel="Wi", ylabel="D")
        panel.legend(legend.values(), legend, loc="center left",
                     bbox_to_anchor=(1, 0.5))
        return figure

    def _whole(self, case: Case) -> Summary | None:
        return self.summaries.sound(self.plan.encounter(*case, TRUE_SIZE))

    def _cell(self, run: Experiment) -> str:
        if summary := self.summaries.sound(run):
            return f"{_kind(summary)} ({summary.min_gap:.1g})"
        return "failed" if self.summaries.get(run) else NOT_RUN
