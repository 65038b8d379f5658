"""Write results/benchmark.md, and the targets in performance.md."""

import math
from pathlib import Path

from ..pages import NOT_RUN, markdown, update_page, write_page
from .parts import PARTS
from .record import Part

INTRODUCTION = """\
The runs of `contrib/benchmark`. [Performance](../performance.md) defines the
floor and the baseline, and has the targets. Runs named *Published* change only
the coupling."""

ENCOUNTER = """\
It is that of `prm/two_spheres.prm`, at Wi = 1 and D = 0.5, but starts from
steady shear with the spheres 4 radii apart. The short steps of the start-up are
not timed."""

PHASES = """\
The time of a step is split by each phase's share of the whole run, start-up
included."""

ALL_RUNS = """\
The boxes take a fixed step of 0.02, and the baseline one of 0.001. The
baseline takes minutes to solve the paper's box even once. It runs in an eighth
of that box at the same h, and its speed-up is scaled by the number of nodes,
which assumes that a larger box needs no more iterations."""


class Tables:
    """A figure that has not been measured is NaN, and so are its ratios."""

    def __init__(self, parts: dict[str, Part]) -> None:
        self.parts = parts
        self.runs = {name: run for part in parts.values()
                     for name, run in part.runs.items()}

    def value(self, run: str, figure: str) -> float:
        value = getattr(self.runs[run], figure) if run in self.runs else None
        return math.nan if value is None else float(value)

    def floors(self, run: str, figure: str) -> float:
        """A time, in the floors that were measured beside it."""
        floor = next((part.floor for part in self.parts.values()
                      if run in part.runs), math.nan)
        return self.value(run, figure) / floor

    def ratio(self, first: str, second: str, figure: str) -> float:
        return self.value(first, figure) / self.value(second, figure)

    def further_node(self, large: str, small: str) -> float:
        """The bytes that it takes."""
        memory, nodes = (self.value(large, figure) - self.value(small, figure)
                         for figure in ("peak_memory_mb", "nodes"))
        return memory * 2**20 / nodes

    def targets(self) -> str:
        step, strain = "seconds_per_step", "seconds_per_strain"
        two, crowd = "two ranks", "200 spheres"
        rows = [
            _at_most("One step, in floors", self.floors(two, step), 6),
            _at_most("One unit of strain, in floors",
                     self.floors(two, strain), 130),
            _at_most("The same with the published coupling",
                     self.floors("published", strain), 1000),
            _at_least("Speed-up over the baseline, extrapolated",
                      self.floors("baseline", strain)
                      * self.ratio(two, "baseline", "nodes")
                      / self.floors(two, strain), 1000),
            _at_least("Speed-up of two ranks over one",
                      self.ratio("one rank", two, strain), 1.8),
            _at_most("Set-up, in floors", self.floors(two, "seconds_setup"),
                     60),
            _at_most("Peak memory, bytes a node",
                     self.value(two, "bytes_per_node"), 1500),
            _at_most("Each further node, bytes",
                     self.further_node("wide box", "paper's box"), 450),
            _at_most("The same in a Newtonian fluid",
                     self.further_node("Newtonian, wide box", "Newtonian"),
                     250)]
        for box in "wide box", "tall box":
            rows += [
                _at_most(f"Ten times the nodes, {box}: growth of {name}",
                         self.ratio(box, "paper's box", figure), bound)
                for name, figure, bound in [("a step", step, 13),
                                            ("memory", "peak_memory_mb", 10)]]
        rows += [
            _at_most("200 spheres: iterations a step",
                     self.value(crowd, "iterations"), 10),
            _at_most("200 spheres: iterations over those of two near contact",
                     self.value(crowd, "iterations")
                     / self.value("2 spheres", "iterations_near_contact"), 3),
            _at_most("200 spheres: one unit of strain, in floors",
                     self.floors(crowd, strain), 550),
            _at_least("200 spheres: speed-up of two ranks over one",
                      self.ratio(f"{crowd}, one rank", crowd, strain), 1.8),
            _at_most("2,000 spheres in ten times the box: growth of time",
                     self.ratio("2,000 spheres", crowd, strain), 12),
            _at_most("2,000 spheres in ten times the box: growth of memory",
                     self.ratio("2,000 spheres", crowd, "peak_memory_mb"), 10),
            _at_most("Each further mode: share of a step with one",
                     (self.ratio("five modes", "one mode", step) - 1) / 4,
                     0.35),
            _at_most("Each further mode: bytes a node",
                     (self.value("five modes", "bytes_per_node")
                      - self.value("one mode", "bytes_per_node")) / 4, 150),
            _at_most("A step with inertia over one without, Oldroyd-B",
                     self.ratio("one mode, inertia", "one mode", step), 1.5),
            _at_most("The same in a Newtonian fluid",
                     self.ratio("no mode, inertia", "no mode", step), 1.5),
            _at_most("A step with a spheroid over one with a sphere",
                     self.ratio("one spheroid", "one sphere", step), 1.3),
            _at_most("Lubrication and its polymer at 30%: share of a step",
                     self.runs["dense crowd"].phases["2. Lubricate gaps"]
                     if "dense crowd" in self.runs else math.nan, 0.05),
            _at_most("ten Cate's sphere on one rank: the whole run, in floors",
                     self.floors("ten Cate", "seconds_setup")
                     + self.floors("ten Cate", "seconds"), 1000),
            _at_most("The same: peak memory, MB",
                     self.value("ten Cate", "peak_memory_mb"), 350)]
        for fluid, name in ("Oldroyd-B", ""), ("Newtonian", "Newtonian "):
            duct, slit = f"{name}duct", f"{name}slit"
            rows += [
                _at_most(f"A step in a duct over one in a slit, {fluid}",
                         self.ratio(duct, slit, step), 1.6),
                _at_most("The same: further iterations",
                         self.value(duct, "iterations")
                         - self.value(slit, "iterations"), 2),
                _at_most("The same: the duct's set-up, in its steps",
                         self.value(duct, "seconds_setup")
                         / self.value(duct, step), 100)]
        rows += [
            _at_most(f"A step {name}", self.ratio(run, plain, step), bound)
            for name, run, plain, bound in [
                ("in a Carreau fluid over a Newtonian one", "sheared, Carreau",
                 "sheared, Newtonian", 8),
                ("in a Bingham fluid over a Newtonian one", "falling, Bingham",
                 "falling, Newtonian", 40),
                ("with friction over one without", "friction 0.5",
                 "friction 0", 1.5)]]
        return markdown(["Figure, on two ranks", "Measured", "Target",
                         "Verdict"], rows)

    def phases(self) -> str:
        runs = [run for run in ("one rank", "two ranks", "published",
                                "200 spheres") if run in self.runs]
        names = sorted({name for run in runs for name in self.runs[run].phases})
        return markdown(["Floors a step", *map(_capital, runs)], [
            [name, *(f"{self._phase(run, name):.2f}" for run in runs)]
            for name in names]) if runs else "Not run."

    def _phase(self, run: str, name: str) -> float:
        return (self.runs[run].phases.get(name, 0)
                * self.floors(run, "seconds_per_step"))

    def details(self) -> str:
        rows = []
        for name in (name for part in PARTS.values() for name in part()):
            figures = [
                *(self.value(name, figure)
                  for figure in ("ranks", "nodes", "steps", "iterations")),
                *(self.floors(name, f"seconds_{figure}")
                  for figure in ("per_step", "per_strain", "setup")),
                self.value(name, "bytes_per_node")]
            rows.append([_capital(name), *(map(_number, figures)
                                           if name in self.runs
                                           else [NOT_RUN] + 7 * [""])])
            if name == "baseline" and name in self.runs:
                rows[-1][6] += ", extrapolated"
            if name == "ten Cate":  # It has no shear.
                rows[-1][6] = ""
        return markdown(["Run", "Ranks", "Nodes", "Steps timed",
                         "Iterations a step", "Floors a step",
                         "Floors a unit of strain", "Set-up, floors",
                         "Bytes a node"], rows)

    def stretches(self) -> str:
        return markdown(
            ["Run", "Timed from t", "To t", "Least gap/a", "At t",
             "Iterations at gaps under 0.1a", "Seconds a unit of strain"],
            [[_capital(name), *map(_number, (
                *run.stretch, run.least_gap, run.time_of_least_gap)),
              _number(self.value(name, "iterations_near_contact"), ""),
              _number(run.seconds_per_strain)]
             for name, run in self.runs.items()
             if name in ("one rank", "two ranks", "published")])

    def hardware(self) -> str:
        return markdown(
            ["Command", "Hardware", "Version", "Floor, ms", "Slowest, ms"],
            [[f"`contrib/benchmark {name}`", part.hardware, part.version,
              _number(1000 * part.floor), _number(1000 * max(part.floors))]
             for name, part in self.parts.items()])


def redraw(tables: Tables, documents: Path) -> None:
    update_page(documents / "performance.md", "Performance",
                {"targets": [tables.targets()]})
    write_page(documents / "results/benchmark.md", "Results of the benchmark",
               "contrib/benchmark --redraw", INTRODUCTION, {
                   "The encounter": [ENCOUNTER, tables.stretches()],
                   "Phases": [PHASES, tables.phases()],
                   "All runs": [ALL_RUNS, tables.details()],
                   "Hardware": [tables.hardware()]})


def _at_most(name: str, value: float, bound: float) -> list[str]:
    return _row(name, value, f"at most {bound:,g}", value <= bound)


def _at_least(name: str, value: float, bound: float) -> list[str]:
    return _row(name, value, f"at least {bound:,g}", value >= bound)


def _row(name: str, value: float, target: str, met: bool) -> list[str]:
    verdict = "" if math.isnan(value) else "met" if met else "**missed**"
    return [name, _number(value), target, verdict]


def _number(value: float, missing: str = NOT_RUN) -> str:
    if math.isnan(value):
        return missing
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _capital(name: str) -> str:
    return name[0].upper() + name[1:]
