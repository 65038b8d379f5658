"""The random cases. Each depends on nothing but its seed.

The least radius, the viscosity and the peak shear rate are 1. So a relaxation
time is a Weissenberg number, and the fluid's density a Reynolds number.
"""

import math
import random
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from ..channel import Channel

T = TypeVar("T")
Axes = tuple[float, float, float]

BALL = (1.0, 1.0, 1.0)
SHAPES: dict[str, list[Axes]] = {
    "equal spheres": [BALL],
    "unequal spheres": [BALL, (1.3, 1.3, 1.3)],
    "short rods": [(1.5, 1, 1)],
    "rods": [(2, 1, 1)],
    "platelets": [(1.5, 1.5, 1)],
    "ellipsoids and spheres": [(1.7, 1.3, 1), BALL],
}
SHAPE_ODDS = 3 * ["equal spheres"] + ["unequal spheres", *SHAPES]
MODEL_ODDS = (2 * ["Newtonian"] + 5 * ["Oldroyd-B"]
              + ["Giesekus", "FENE-P", "PTT"])
SECTIONS: dict[str, str | list[tuple[float, float]]] = {
    "a rectangular duct": "rectangle", "an elliptic duct": "ellipse",
    "a trapezoidal duct": [(-1, -1), (1, -1), (0.5, 1), (-0.6, 1)]}
CROWD = 12  # At most this many bodies, unless they are densely packed.

# Later seeds have a polymer with hardly any solvent.
LAST_USUAL_SEED = 100

# The seeds after this one are usual again, but have a duct or a cylinder.
LAST_PLAIN_SEED = 112

# After this one they have friction, and a fluid that thins or yields.
LAST_DUCT_SEED = 136


class Packing(NamedTuple):
    shape: str
    bodies: int
    cells: tuple[int, int, int]
    resolution: float  # Cells to the least radius.
    orientations: str = "1, 0, 0, 0"


# Random placement can jam at these volume fractions of 0.4 to 0.5. Each of
# these has been seen to succeed with each of the seeds.
DENSE_SEEDS = (1, 2, 3)
DENSE = [Packing("equal spheres", 12, (12, 14, 16), 2.98),
         Packing("equal spheres", 14, (14, 14, 16), 2.9),
         Packing("equal spheres", 14, (14, 12, 18), 2.8),
         Packing("unequal spheres", 12, (16, 14, 16), 2.8),
         Packing("short rods", 14, (18, 14, 16), 2.8),
         Packing("rods", 10, (18, 16, 16), 2.8, "random"),
         Packing("platelets", 10, (18, 16, 16), 2.8)]


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(f"{number:.12g}" for number in numbers)


def volume(bodies: Iterable[Axes]) -> float:
    return 4 / 3 * math.pi * sum(map(math.prod, bodies))


def in_turn(shape: str, count: int) -> list[Axes]:
    return (count * SHAPES[shape])[:count]


class Sample:
    """A case's settings, and a few words for each of its choices."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.settings = {"Output/Field interval": "none"}
        self._words: list[str] = []
        # Python keeps the sequence of random() alone the same in each version.
        self._random = random.Random(seed).random
        self._mean_rate = 1.0
        self._is_usual = not LAST_USUAL_SEED < seed <= LAST_PLAIN_SEED

        has_walls = seed > LAST_PLAIN_SEED and (seed <= LAST_DUCT_SEED
                                                or seed % 4 == 0)
        if has_walls:
            self._place_between_walls()
        else:
            self._pick(4 * [self._place_at_wall] + 5 * [self._place_pair]
                       + 9 * [self._place_crowd] + 2 * [self._place_dense])()
        self._choose_surface()
        if seed > LAST_DUCT_SEED:
            self._choose_friction()
            self._choose_flow_curve()
        else:
            self._choose_fluid()
        self._choose_gravity(self._choose_inertia())
        if not has_walls:
            self._choose_shear()
        if not has_walls and seed > LAST_DUCT_SEED and seed % 3 == 0:
            self._set_stress()

    @property
    def name(self) -> str:
        return f"seed-{self.seed}"

    @property
    def description(self) -> str:
        return ", ".join(self._words)

    def parameter_file(self, strain: float) -> str:
        """For a run that accumulates this strain, in either direction."""
        settings = self.settings | {
            "Time/End time": f"{strain / self._mean_rate:.6g}"}
        return "".join([f"# Soak case {self.seed}: {self.description}\n",
                        *(f"set {key} = {value}\n"
                          for key, value in sorted(settings.items()))])

    def _pick(self, choices: Sequence[T]) -> T:
        return choices[int(self._random() * len(choices))]

    def _between(self, low: float, high: float) -> float:
        return round(low + (high - low) * self._random(), 2)

    def _set_box(self, cells: Sequence[int], resolution: float) -> list[float]:
        size = [count / resolution for count in cells]
        self.settings |= {"Domain/Size": listed(size),
                          "Domain/Cells across the gap": str(cells[2])}
        return size

    def _choose_box(self, shape: str, length: float) -> list[float]:
        """The smallest that has this length and room for the bodies."""
        resolution = self._between(2.7, 3.2)
        longest = max(max(axes) for axes in SHAPES[shape])
        least = 2 * longest * resolution + 4.5  # The program needs 4 cells.
        along, across = (2 * math.ceil(max(edge * resolution, least) / 2)
                         for edge in (length, 4))
        return self._set_box(
            [along, across, self._pick([16, 16, 18, 20])], resolution)

    def _set_bodies(self, bodies: list[Axes]) -> None:
        if all(min(axes) == max(axes) for axes in bodies):
            self.settings["Spheres/Radii"] = listed(map(max, bodies))
        else:
            self.settings["Spheres/Semi-axes"] = "; ".join(map(listed, bodies))

    def _place_at_wall(self) -> None:
        shape = self._pick(SHAPE_ODDS)
        body = SHAPES[shape][0]
        height = self._choose_box(shape, 6)[2]
        gap = self._pick([0.03, 0.1, 0.25, 0.5])
        self._set_bodies([body])
        self.settings["Spheres/Centers"] = listed(
            [0, 0, body[2] + gap - height / 2])
        name = "a sphere" if body == BALL else f"an ellipsoid ({listed(body)})"
        self._words.append(f"{name} {gap:g} from a wall")

    def _place_pair(self) -> None:
        shape = self._pick(SHAPE_ODDS)
        bodies = in_turn(shape, 2)
        x = (bodies[0][0] + bodies[1][0]) / 2 + 0.3
        self._choose_box(shape, 4 * x + 1)
        y, z = self._pick([0, 0.1, 0.3]), self._between(0.3, 0.8)
        self._set_bodies(bodies)
        self.settings["Spheres/Centers"] = (
            f"{listed([-x, y, z])}; {listed([x, -y, -z])}")
        self._words.append(f"a pair of {shape}")

    def _place_crowd(self) -> None:
        shape = self._pick(SHAPE_ODDS)
        box = math.prod(self._choose_box(shape, self._between(5, 7)))
        # These stay well below the fractions of DENSE.
        most = 0.37 if shape.endswith("equal spheres") else 0.3
        count = round(self._between(0.1, most) * box
                      * len(SHAPES[shape]) / volume(SHAPES[shape]))
        self._scatter(shape, min(max(count, 3), CROWD), box, "random",
                      self.seed)

    def _place_dense(self) -> None:
        packing = self._pick(DENSE)
        box = math.prod(self._set_box(packing.cells, packing.resolution))
        self._scatter(packing.shape, packing.bodies, box, packing.orientations,
                      self._pick(DENSE_SEEDS))

    def _place_between_walls(self) -> None:
        shape = self._pick(SHAPE_ODDS)
        walls = self._pick([*SECTIONS, "a cylinder", "a cylinder"])
        size = self._set_box(
            [24, 18, 28] if walls == "a cylinder" else [18, 22, 20],
            self._between(2.7, 3.2))
        if walls == "a cylinder":
            self.settings["Domain/Cylinders"] = listed(
                [0, self._between(-0.3, 0.3), self._between(1.4, 1.7)])
        elif isinstance(section := SECTIONS[walls], str):
            self.settings["Domain/Cross-section"] = section
        else:
            self.settings["Domain/Cross-section"] = "; ".join(
                listed([y * size[1] / 2, z * size[2] / 2]) for y, z in section)

        channel = Channel.of(self.settings)
        self.settings["Flow/Flow rate"] = (
            f"{1 / channel.shear_rate_per_flow_rate:.4g}")
        count = round(self._between(0.03, 0.25) * channel.volume
                      * len(SHAPES[shape]) / volume(SHAPES[shape]))
        self._scatter(shape, min(max(count, 1), CROWD), channel.volume,
                      "random", self.seed)
        self._words.append(f"with {walls}")

    def _scatter(self, shape: str, count: int, box: float, orientations: str,
                 seed: int) -> None:
        fraction = volume(in_turn(shape, count)) / box
        self._set_bodies(SHAPES[shape])
        self.settings |= {"Spheres/Random volume fraction": f"{fraction:.6g}",
                          "Spheres/Random seed": str(seed)}
        if "Spheres/Semi-axes" in self.settings:
            self.settings["Spheres/Orientations"] = orientations
        self._words.append(f"{count} {shape} at phi {fraction:.2f}")

    def _choose_surface(self) -> None:
        # Each is below the 0.02 that placement keeps anyway.
        roughness = self._pick([0, 0, 0.001, 0.003, 0.01])
        self.settings["Spheres/Roughness"] = f"{roughness:g}"
        self._words.append(
            f"roughness {roughness:g}" if roughness else "smooth")

    def _choose_fluid(self) -> None:
        model = self.settings["Fluid/Model"] = self._pick(
            MODEL_ODDS if self._is_usual else MODEL_ODDS[2:])
        if model == "Newtonian":
            self._words.append(model)
            return

        wi = self._pick([0.1, 0.3, 0.5, 1, 1, 2, 2, 3, 5])
        solvent = (self._between(0.1, 0.9) if self._is_usual
                   else self._pick([0.01, 0.01, 0.02, 0.05]))
        modes = self._pick([1, 1, 1, 1, 1, 1, 2, 3])
        self.settings |= {
            "Fluid/Relaxation time": listed(wi / 8**k for k in range(modes)),
            "Fluid/Polymer viscosities": f"{(1 - solvent) / modes:.4g}",
            "Fluid/Initial conformation": self._pick(["rest", "steady"])}
        constants: dict[str, tuple[str, list[float]]] = {
            "Giesekus": ("Mobility factor", [0.01, 0.1, 0.4]),
            "FENE-P": ("Extensibility", [10, 100, 1000]),
            "PTT": ("PTT epsilon", [0.02, 0.1, 0.25])}
        if model in constants:
            key, values = constants[model]
            self.settings[f"Fluid/{key}"] = f"{self._pick(values):g}"
        self._words += [f"{model} at Wi {wi:g}", f"solvent {solvent:g}"]
        if modes > 1:
            self._words.append(f"{modes} modes")

    def _choose_friction(self) -> None:
        if self.settings["Spheres/Roughness"] != "0":
            friction = self._pick([0.2, 0.5, 1])
            self.settings["Spheres/Friction"] = f"{friction:g}"
            self._words.append(f"friction {friction:g}")

    def _choose_flow_curve(self) -> None:
        index = self._pick([0.3, 0.5, 0.8, 1.5])
        plastic = self._pick([0.1, 0.5, 0.9])  # The yield stress's share.
        constants: dict[str, dict[str, float]] = {
            "Newtonian": {},
            "Carreau": {"Power-law index": index, "Time constant": 3},
            "Herschel-Bulkley": {"Power-law index": index,
                                 "Yield stress": plastic,
                                 "Consistency": 1 - plastic},
            "Saramito": {"Yield stress": plastic,
                         "Relaxation time": self._pick([0.1, 0.3, 1]),
                         "Solvent viscosity": self._between(0.1, 0.9)}}
        model = self.settings["Fluid/Model"] = self._pick(list(constants))
        self._words.append(model)
        for key, value in constants[model].items():
            self.settings[f"Fluid/{key}"] = f"{value:g}"
            self._words.append(f"{key.lower()} {value:g}")

    def _set_stress(self) -> None:
        wave = self.settings.pop("Flow/Shear rate", "1")
        stress = 1.3  # Times the fluid's own at a rate of 1.
        if self.settings["Fluid/Model"] == "Carreau":
            stress *= 10**((float(self.settings["Fluid/Power-law index"]) - 1)
                           / 2)
        self.settings["Flow/Shear stress"] = f"{stress:.3g} * ({wave})"
        self._words.append("at a set stress")

    def _choose_inertia(self) -> float:
        """Return the bodies' excess density."""
        kind = self._pick(["none", "none", "bodies", "fluid"])
        fluid, bodies = 0.05, 0.0  # So little that Stokes's equations hold.
        if kind == "bodies":
            bodies = self._pick([0.01, 0.3, 3, 20])
            self._words.append(f"bodies of density {bodies:g}")
        elif kind == "fluid":
            fluid = self._pick([0.1, 0.5, 2])
            ratio = self._pick([0, 0.3, 1, 2.5, 8])
            bodies = ratio * fluid
            self.settings |= {
                "Fluid/Inertia": "true",
                "Fluid/Initial velocity": self._pick(["steady", "rest"])}
            self._words += [f"Re {fluid:g}", f"density ratio {ratio:g}"]
        self.settings |= {"Fluid/Density": f"{fluid:g}",
                          "Spheres/Densities": f"{bodies:g}"}
        return bodies - fluid

    def _choose_gravity(self, excess_density: float) -> None:
        if self._random() < 0.75 or excess_density == 0:
            return
        speed = self._pick([0.05, 0.2, 0.5])  # By Stokes's law.
        direction = self._pick([(0, 0, -1), (0, 0, -1), (0.6, 0, -0.8)])
        self.settings["Flow/Gravity"] = listed(
            4.5 * speed / abs(excess_density) * part for part in direction)
        self._words.append(
            f"{'sinking' if excess_density > 0 else 'rising'} at {speed:g}")

    def _choose_shear(self) -> None:
        kind = self._pick(6 * ["steady"] + ["oscillating", "reversing"])
        if kind == "steady":
            return
        wave = f"cos({self._pick([0.3, 0.6, 1]):g}*t)"
        if kind == "oscillating":
            self.settings["Flow/Shear rate"] = wave
            self._mean_rate = 2 / math.pi
        else:
            self.settings["Flow/Shear rate"] = f"if({wave} > 0, 1, -1)"
        self._words.append(kind)
