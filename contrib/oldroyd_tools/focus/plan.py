"""The runs that measure the drift, and what they cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..cases import Case
from ..channel import Array, Channel, numbers_in
from ..convergence.inputs import Overview, check, resolve
from ..launch import UserError
from .symmetry import Symmetry, find_symmetry

# The outermost places leave this gap to the wall. A narrower one would rest on
# the model of the film.
WALL_GAP_IN_CELLS = 1

# A held body's force has settled after so many relaxation times, times in
# which momentum crosses the channel, and units of strain.
RELAXATION_TIMES = {"rest": 9, "steady": 7}  # By the polymer's start.
MOMENTUM_TIMES, STRAIN = 4, 5

STRAIN_PER_STEP = 0.025
SECONDS_PER_NODE_AND_STEP, SECONDS_OF_SET_UP = 4e-7, 2  # On a recent core.

FORCING = ("Flow/Shear rate", "Flow/Mean velocity", "Flow/Pressure gradient",
           "Flow/Flow rate")
ONE_SOLVE = {"Fluid/Model": "Newtonian", "Fluid/Inertia": "false",
             "Fluid/Initial velocity": "steady", "Spheres/Densities": "0",
             "Fluid/Initial conformation": "rest", "Time/End time": "0"}


class Problem:
    """What an input says of one body in its channel."""

    def __init__(self, settings: dict[str, str]) -> None:
        self.settings = settings
        self.channel = Channel.of(settings)
        axes = np.resize(numbers_in(settings["Spheres/Semi-axes"]
                                    or settings["Spheres/Radii"]), 3)
        self.radius = float(axes.max())
        self.volume = float(4 / 3 * np.pi * axes.prod())
        cell = self.channel.size[2] / self.number("Domain/Cells across the gap")
        self.reach = self.radius + max(WALL_GAP_IN_CELLS * cell,
                                       1.5 * self.number("Spheres/Roughness"))

    def number(self, key: str) -> float:
        text = self.settings[key]
        try:
            return 0.0 if text == "none" else float(text)
        except ValueError:
            raise UserError(f'{key} is "{text}", but a map of the drift needs '
                            "a steady flow. Give a number.") from None

    @property
    def weight(self) -> Array:
        """The body's, less its buoyancy, along y and z."""
        if self.settings["Spheres/Densities"] == "auto":
            return np.zeros(2)
        excess = self.number("Spheres/Densities") - self.number("Fluid/Density")
        gravity = numbers_in(self.settings["Flow/Gravity"])
        return excess * self.volume * gravity[1:]

    @property
    def is_pumped(self) -> bool:
        return (self.settings["Flow/Flow rate"] != "none"
                or self.number("Flow/Pressure gradient") != 0)

    @property
    def shear_rate(self) -> float:
        """About the highest."""
        channel = self.channel
        rate = (abs(self.number("Flow/Pressure gradient"))
                * channel.hydraulic_diameter / self.number("Fluid/Viscosity")
                * (0.3 if channel.is_duct else 0.25))
        if self.settings["Flow/Flow rate"] != "none":
            rate = channel.shear_rate_per_flow_rate * abs(
                self.number("Flow/Flow rate")
                - channel.area * self.number("Flow/Mean velocity"))
        return rate + abs(self.number("Flow/Shear rate"))

    def settling_time(self, has_polymer: bool) -> float:
        times = [STRAIN / self.shear_rate]
        if has_polymer:
            longest = numbers_in(self.settings["Fluid/Relaxation time"]).max()
            start = self.settings["Fluid/Initial conformation"]
            times.append(RELAXATION_TIMES[start] * longest)
        if self.settings["Fluid/Inertia"] == "true":
            sides = self.channel.size[1 if self.channel.is_duct else 2:]
            times.append(MOMENTUM_TIMES * self.number("Fluid/Density")
                         / self.number("Fluid/Viscosity")
                         / np.sum((np.pi / sides)**2))
        return float(f"{max(times):.3g}")

    def check(self, has_polymer: bool) -> None:
        for key in FORCING:
            self.number(key)
        if self.channel.cylinders.size:
            raise UserError("Past cylinders the drift changes along x, so it "
                            "has no map. Remove Domain/Cylinders.")
        if self.shear_rate == 0:
            raise UserError("Nothing drives a flow. Set Flow/Flow rate.")
        if not (has_polymer or self.settings["Fluid/Inertia"] == "true"
                or self.weight.any()):
            raise UserError(
                "A body does not drift in a Newtonian fluid without inertia. "
                "Set Fluid/Inertia, or give it a polymer.")
        if self.weight[0] and not self.channel.is_duct:
            raise UserError(
                "In a slit, nothing stops a body that settles along y. Turn "
                "Flow/Gravity, or set Domain/Cross-section.")
        if 2 * self.reach >= min(self.channel.size[2],
                                 self.channel.hydraulic_diameter):
            raise UserError("The body has no room to drift. Make it smaller, "
                            "or raise Domain/Cells across the gap.")


@dataclass(frozen=True)
class Plan:
    file: Path
    changes: dict[str, str]  # The user's own.
    problem: Problem
    overview: Overview
    symmetry: Symmetry
    points: Array
    duration: float
    output: Path

    def held(self, point: Array) -> Case:
        """The run in which the flow pushes on a body that is held across."""
        tight = ({"Method/Tolerance": "1e-5"}
                 if self.problem.settings["Method/Tolerance"] == "auto" else {})
        return self._case("held", point, tight | {
            "Spheres/Motion": "fixed across", "Output/Table interval": "0",
            "Time/End time": repr(self.duration)})

    def pushed(self, point: Array, axis: int) -> Case:
        """One solve for a free body under a unit weight, in a fluid at rest."""
        gravity = [0.0] * 3
        gravity[1 + axis] = -1 / self.problem.volume
        at_rest = {key: "0" for key in FORCING
                   if self.problem.settings[key] != "none"}
        return self._case(f"pushed-{'yz'[axis]}", point, ONE_SOLVE | at_rest | {
            "Spheres/Motion": "free", "Fluid/Density": "1",
            "Flow/Gravity": ", ".join(map(repr, gravity))})

    def newtonian(self) -> Case:
        """The last held run, in a fluid of the viscosity at zero shear."""
        return self._case("newtonian", self.points[-1],
                          ONE_SOLVE | {"Spheres/Motion": "fixed across",
                                       "Flow/Gravity": "0, 0, 0"})

    def cases(self) -> list[Case]:
        return [*map(self.held, self.points), self.newtonian(),
                *(self.pushed(point, axis) for point in self.points
                  for axis in (0, 1))]

    def describe_cost(self) -> str:
        step = self.problem.settings["Time/Step"]
        steps = self.duration / (STRAIN_PER_STEP / self.problem.shear_rate
                                 if step == "auto" else float(step))
        seconds = len(self.points) * (
            3 * SECONDS_OF_SET_UP
            + steps * self.overview.nodes * SECONDS_PER_NODE_AND_STEP)
        return (f"Symmetry: {self.symmetry.name}. That leaves "
                f"{len(self.points)} places, each run to t = {self.duration:g} "
                f"in about {float(f'{steps:.2g}'):g} steps on "
                f"{self.overview.nodes:,} nodes.\nIn all, expect about "
                f"{float(f'{seconds / 60:.2g}'):g} core minutes, less what is "
                f"done already, and {self.overview.memory / 2**20:.0f} MB for "
                "each run at a time.")

    def _case(self, kind: str, point: Array, settings: dict[str, str]) -> Case:
        y, z = (f"{value:.10g}" for value in point)
        common = {"Spheres/Centers": f"0, {y}, {z}", "Spheres/File": "",
                  "Spheres/Random volume fraction": "0",
                  "Spheres/Initial velocities": "auto",
                  "Output/Field interval": "none"}
        own = {key: value for key, value in self.problem.settings.items()
               if key.startswith("Spheres/")}
        return Case(self.file.absolute(),
                    self.changes | own | common | settings,
                    self.output / f"{kind}_{y}_{z}",
                    memory=self.overview.memory)


def make_plan(file: Path, assignments: Sequence[str], *, count: int,
              duration: float | None, output: Path | None, ranks: int) -> Plan:
    overview = check(file, assignments, ranks)
    if overview.refusal:
        raise UserError(overview.refusal)
    if not overview.resolution:
        assignments = [*assignments, "Spheres/Centers=0, 0, 0"]
    settings = resolve(file, assignments, ranks)
    if (n_bodies := numbers_in(settings["Spheres/Centers"]).size // 3) > 1:
        raise UserError(f"The map is that of one body, but the input has "
                        f"{n_bodies}. Leave one in Spheres/Centers.")

    problem = Problem(settings)
    problem.check(overview.has_polymer)
    symmetry = find_symmetry(
        problem.channel, problem.weight,
        problem.is_pumped and problem.number("Flow/Shear rate") != 0)
    points = symmetry.samples(problem.reach, count)
    points[abs(points) < 1e-9 * problem.channel.size[2]] = 0

    changes = {key.strip(): value.strip() for key, _, value
               in (text.partition("=") for text in assignments)}
    directory = overview.directory
    return Plan(file, changes, problem, overview, symmetry, points,
                duration or problem.settling_time(overview.has_polymer),
                output or directory.parent / f"{directory.name}-focus")
