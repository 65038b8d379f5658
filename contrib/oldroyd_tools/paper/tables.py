"""The tables of doc/paper.md and doc/results/paper.md, in Markdown."""

from collections.abc import Callable, Sequence

import numpy as np

from ..classifier import BOUND, DECIDED, PARTED, PARTING_DISTANCE, Outcome, tilt
from ..pages import NOT_RUN, markdown
from . import reference
from .plan import (CONFINED_RADIUS, COUPLINGS, PUBLISHED, RADIUS, Experiment,
                   Plan)
from .stages import STAGES, refined_cases
from .summaries import Summaries

STEADY = 2e-4  # The drift of omega in a run's last tenth that is still steady.
LARGE = 4e9  # From this many bytes, a missing run says what it needs.


class Tables:
    def __init__(self, plan: Plan, summaries: Summaries) -> None:
        self.plan, self.summaries = plan, summaries

    def spacing(self) -> str:
        plan = self.plan
        rows = []
        for gap in plan.spacing_gaps:
            k = 2 * CONFINED_RADIUS / gap
            rows.append([
                f"ω at K = {k:.3g}, h = 1/{plan.spacing_resolution}",
                f"{reference.confinement_fit(k):.4f}",
                *(self._omega(plan.confined(gap, plan.spacing_resolution,
                                            PUBLISHED, cells))
                  for cells in plan.spacings)])
        for wi, d in plan.spacing_encounters:
            rows.append([
                f"Wi = {wi:g}, D = {d:g}", reference.OUTCOMES[wi, d].value,
                *(self._outcome(plan.encounter(wi, d, PUBLISHED, spacing=cells))
                  if cells in plan.encounter_spacings else ""
                  for cells in plan.spacings)])
        return markdown(["Case", "Paper", *(f"Spacing {cells:g}h"
                                            for cells in plan.spacings)], rows)

    def confinement(self) -> str:
        rows = []
        low, high = reference.FIT_RANGE
        for resolution in self.plan.confinement_resolutions:
            for gap in self.plan.confinement_gaps:
                k = round(2 * CONFINED_RADIUS / gap, 6)
                runs = [self.plan.confined(gap, resolution, coupling)
                        for coupling in COUPLINGS]
                fit = reference.confinement_fit(k) if low <= k <= high else None
                law = reference.confinement_law(k)
                rows.append([f"1/{resolution}", f"{gap:g}", f"{k:g}",
                             f"{fit:.4f}" if fit else "",
                             self._omega(runs[0], fit),
                             f"{law:.4f}", self._omega(runs[1], law)])
        return markdown(
            ["h", "H", "K", "Paper's fit", "`published` (minus the fit)",
             "Wall law", "`true size` (minus the law)"], rows)

    def rotation(self) -> str:
        plan = self.plan
        rows = []
        for ratio in plan.rotation_ratios:
            rows.append([f"{ratio:g}", "series", *(
                f"{reference.rotation_series(wi, ratio):.4f}" if wi <= 1 else ""
                for wi in plan.rotation_wi)])
            rows += [["", f"`{coupling}`", *(
                self._omega(plan.rotating(wi, ratio, coupling))
                for wi in plan.rotation_wi)] for coupling in COUPLINGS]
        boxes = [[run.settings["Domain/Size"].replace(",", " ×"),
                  self._omega(run)] for run in plan.box_comparison()]
        return "\n\n".join([
            markdown(["λ1/λ2", "ω from",
                      *(f"Wi = {wi:g}" for wi in plan.rotation_wi)], rows),
            markdown(["Box", "ω at Wi = 1, λ1/λ2 = 2, `true size`"], boxes)])

    def agreement(self) -> str:
        rows = []
        for coupling in COUPLINGS:
            counts = dict.fromkeys(["agree", "differ", "open", "missing"], 0)
            for case in self.plan.encounters:
                counts[self._compare(case, coupling)] += 1
            rows.append([f"`{coupling}`", *map(str, counts.values())])
        return markdown(["Coupling", "Agree with the paper", "Differ",
                         "Undecided", "Not run"], rows)

    def encounters(self) -> str:
        rows = []
        for wi, d in self.plan.encounters:
            row = [f"{wi:g}", f"{d:g}", reference.OUTCOMES[wi, d].value]
            for coupling in COUPLINGS:
                run = self.plan.encounter(wi, d, coupling)
                differs = self._compare((wi, d), coupling) == "differ"
                bold = "**" if differs else ""
                row += [bold + self._outcome(run) + bold + self._extent(run),
                        self._gap(run)]
            rows.append(row)
        return markdown(
            ["Wi", "D", "Paper", "`published`", "Least gap / a", "`true size`",
             "Least gap / a"], rows)

    def refined(self) -> str:
        plan = self.plan
        rows = []
        for wi, d, coupling, fine in refined_cases(plan, self.summaries):
            runs = [plan.encounter(wi, d, coupling, resolution=resolution)
                    for resolution in (plan.encounter_resolution, fine)]
            rows.append([f"`{coupling}`", f"{wi:g}", f"{d:g}",
                         self._result(runs[0]), f"1/{fine}",
                         self._result(runs[1])])
        return markdown(["Coupling", "Wi", "D",
                         f"h = 1/{plan.encounter_resolution}", "Finer h",
                         "On that grid"], rows)

    def variants(self, label: str, values: Sequence[float],
                 *kinds: Callable[[float], dict[str, Experiment]]) -> str:
        """A column for each value, and a row for each of its runs."""
        rows: dict[str, list[str]] = {}
        for value in values:
            runs = {name: run for kind in kinds
                    for name, run in kind(value).items()}
            for name, run in runs.items():
                gap = f" ({self._gap(run)})" if self._gap(run) else ""
                rows.setdefault(name, [name]).append(self._result(run) + gap)
        return markdown(["", *(f"{label} = {value:g}" for value in values)],
                        rows.values())

    def side_by_side(self) -> str:
        rows = []
        for wi in 0, *self.plan.close_wi:
            run = self.plan.side_by_side(wi)
            cells = [self._absent(run), "", ""]
            if summary := self.summaries.sound(run):
                separation = summary.separation(
                    np.linspace(0, summary.time, 5000))
                state = ("parted" if summary.outcome in PARTED
                         else summary.outcome)
                cells = [f"{state} at t = {summary.time:.0f}",
                         str(np.count_nonzero(np.diff(separation[:, 0] > 0))),
                         f"{tilt(separation).max():.0f}°"]
            rows.append([f"{wi:g}", *cells])
        return markdown(["Wi", "State", "Half turns", "Largest tilt"], rows)

    def long(self) -> str:
        rows = []
        for wi, d, offset in self.plan.long_cases():
            run = self.plan.long(wi, d, offset)
            end = ["", ""]
            if summary := self.summaries.sound(run):
                times = np.linspace(summary.time / 2, summary.time, 500)
                end = [f"{summary.time:.4g}",
                       f"{tilt(summary.separation(times)).max():.1f}°"]
            rows.append([f"{wi:g}", f"{d:g}", f"{offset:g}",
                         reference.OUTCOMES[wi, d].value, self._outcome(run),
                         *end])
        return markdown(["Wi", "D", "Offset in y / a", "Paper", "`published`",
                         "Run until", "Largest tilt in the second half"], rows)

    def lie(self) -> str:
        runs = self.plan.scheme_comparison()
        names = "second order", f"Lie, Δt = {self.plan.lie_step:g}"
        rows = []
        for name, run in zip(names, runs):
            summary = self.summaries.get(run)
            rows.append([name, self._result(run), self._gap(run),
                         str(summary.steps) if summary else ""])
        rows[0].append("")
        rows[1].append(self._path_difference(*runs))
        return markdown(
            ["Scheme, at Wi = {:g}, D = {:g}".format(*self.plan.lie_encounter),
             "Outcome", "Least gap / a", "Steps",
             "Distance between the paths / a"], rows)

    def disputed(self) -> str:
        plan = self.plan
        rows = [[f"{wi:g}", f"{d:g}", *(self._result(run)
                                        for run in plan.variations(wi, d))]
                for wi, d in plan.disputed_encounters]
        careful = (f"Δt = {plan.careful_step:g}, "
                   f"tolerance {plan.careful_tolerance:g}")
        return markdown(
            ["Wi", "D", "As above", careful, "Moved by h/2 in y and z"], rows)

    def cost(self) -> str:
        rows = []
        for name, stage in STAGES.items():
            runs = stage(self.plan, self.summaries)
            done = list(filter(None, map(self.summaries.get, runs)))
            seconds = sum(summary.core_seconds for summary in done)
            megabytes = max((s.peak_memory_mb for s in done), default=0)
            rows.append([
                f"`{name}`", f"{len(done)} of {len(runs)}",
                f"{seconds / 60:.1f}", f"{megabytes / 1024:.1f}",
                ", ".join(sorted({summary.version for summary in done}))])
        return markdown(["Stage", "Runs done", "Core minutes",
                         "Peak memory (GB)", "Version"], rows)

    def _compare(self, case: tuple[float, float], coupling: str) -> str:
        outcome = self.summaries.outcome(self.plan.encounter(*case, coupling))
        if outcome is None:
            return "missing"
        if outcome not in DECIDED:
            return "open"
        agrees = reference.agree(outcome, reference.OUTCOMES[case])
        return "agree" if agrees else "differ"

    def _absent(self, run: Experiment) -> str:
        if self.summaries.get(run):
            return "failed"
        if run.memory < LARGE:
            return NOT_RUN
        return f"{NOT_RUN}: needs {run.memory / 1e9:.0f} GB"

    def _omega(self, run: Experiment, expected: float | None = None) -> str:
        if not (summary := self.summaries.sound(run)):
            return self._absent(run)
        text = f"{summary.omega:.4f}"
        if expected is not None:
            text += f" ({summary.omega - expected:+.4f})"
        if abs(summary.omega_drift) > STEADY:
            text += ", unsteady"
        return text

    def _outcome(self, run: Experiment) -> str:
        if not (summary := self.summaries.sound(run)):
            return self._absent(run)
        if summary.outcome in DECIDED:
            return str(summary.outcome)
        return f"undecided at t = {summary.time:.3g}: {summary.reason}"

    def _result(self, run: Experiment) -> str:
        return self._outcome(run) + self._extent(run)

    def _extent(self, run: Experiment) -> str:
        """A passing sphere's change of height, or how far a pair parts."""
        summary = self.summaries.sound(run)
        if not summary or summary.outcome not in BOUND | {Outcome.PASS}:
            return ""
        times = np.linspace(0, summary.time, 2000)
        x, _, z = summary.separation(times).T / RADIUS
        if summary.outcome in BOUND:
            return f", out to {x.max():.1f}a"
        before, after = (z[abs(x - side * PARTING_DISTANCE).argmin()] / 2
                         for side in (-1, 1))
        return f", {before:.2f} → {after:.2f}"

    def _gap(self, run: Experiment) -> str:
        summary = self.summaries.sound(run)
        return f"{summary.min_gap:.2g}" if summary else ""

    def _path_difference(self, *runs: Experiment) -> str:
        """How far a center strays from the other run's path, at any time.

        Only the span of time that both runs cover counts, less its last tenth,
        in which one may be ahead of the other's end.
        """
        first, second = map(self.summaries.sound, runs)
        if not (first and second):
            return ""
        end = 0.9 * min(first.time, second.time)
        points = first.centers(np.linspace(0, end, 300))[:, np.newaxis, 0]
        path = second.centers(np.linspace(0, second.time, 10000))[:, 0]
        distances = np.linalg.norm(points - path, axis=-1).min(axis=1)
        return f"{distances.max() / RADIUS:.2f}"
