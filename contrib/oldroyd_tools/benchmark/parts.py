"""The runs of each part, as changes to prm/two_spheres.prm."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

Settings = dict[str, object]

RAMP = 0.5  # By this time the automatic step has grown to its full size.

# From 4 radii apart, the spheres meet and roll over each other by the end.
ENCOUNTER: Settings = {"Spheres/Centers": "-0.2, 0, 0.05; 0.2, 0, -0.05",
                       "Fluid/Initial conformation": "steady"}
PUBLISHED: Settings = {"Method/Coupling": "published"}
WIDE_BOX: Settings = {"Domain/Size": f"9, {20 / 3}, 1"}


@dataclass(frozen=True)
class Run:
    settings: Settings
    start: float  # The timed stretch, in simulated time.
    end: float
    ranks: int = 2


def defaults() -> dict[str, Run]:
    """an encounter on one rank and on two"""
    return {"one rank": Run(ENCOUNTER, RAMP, 8, ranks=1),
            "two ranks": Run(ENCOUNTER, RAMP, 8)}


def published() -> dict[str, Run]:
    """the same with the published coupling"""
    return {"published": Run(ENCOUNTER | PUBLISHED, RAMP, 8)}


def newtonian() -> dict[str, Run]:
    """the memory of a Newtonian run, and of one with ten times the nodes"""
    case = ENCOUNTER | {"Fluid/Model": "Newtonian"}
    return {"Newtonian": Run(case, RAMP, 1),
            "Newtonian, wide box": Run(case | WIDE_BOX | {"Time/Step": 0.02},
                                       0.04, 0.16)}


def models() -> dict[str, Run]:
    """a few steps with each fluid model"""
    return {model: Run(ENCOUNTER | {"Fluid/Model": model}, RAMP, 1.5)
            for model in ("Oldroyd-B", "Giesekus", "FENE-P", "PTT")}


def fluids() -> dict[str, Run]:
    """fixed steps with several modes, and with inertia"""
    step = 0.02
    inertia: Settings = {"Fluid/Inertia": "true", "Fluid/Density": 100}
    newtonian: Settings = {"Fluid/Model": "Newtonian"}
    cases: dict[str, Settings] = {
        "one mode": {},
        "five modes": {"Fluid/Relaxation time": "1, 0.3, 0.1, 0.01, 0.001",
                       "Fluid/Polymer viscosities": 0.175},
        "one mode, inertia": inertia,
        "no mode": newtonian,
        "no mode, inertia": newtonian | inertia}
    return {name: Run(ENCOUNTER | case | {"Time/Step": step}, RAMP, 3)
            for name, case in cases.items()}


def shapes() -> dict[str, Run]:
    """fixed steps with one sphere, and with a prolate spheroid"""
    lone: Settings = {"Spheres/Centers": "0, 0, 0", "Time/Step": 0.02,
                      "Fluid/Initial conformation": "steady"}
    prolate: Settings = {"Spheres/Radii": "",
                         "Spheres/Semi-axes": "0.2, 0.1, 0.1"}
    return {"one sphere": Run(lone, RAMP, 4),
            "one spheroid": Run(lone | prolate, RAMP, 4)}


def nodes() -> dict[str, Run]:
    """ten times the nodes, in a wide box and in a tall one"""
    step = 0.02
    boxes: dict[str, Settings] = {
        "paper's box": {},
        "wide box": WIDE_BOX,
        "tall box": {"Domain/Size": "3, 2, 10"}}
    return {name: Run(ENCOUNTER | box | {"Time/Step": step}, 2 * step, 8 * step)
            for name, box in boxes.items()}


def spheres() -> dict[str, Run]:
    """2 to 200 spheres in a box that 200 fill to 10%, and 2,000 in ten such"""
    box: Settings = {"Domain/Size": f"{10 / 3}, 2.5, 1", "Spheres/Centers": "",
                     "Fluid/Initial conformation": "steady"}
    share = 4 / 3 * math.pi * 0.1**3 / (10 / 3 * 2.5)
    crowds: dict[int, Settings] = {
        # They start 0.02 radii apart, and the flow presses them together.
        2: {"Spheres/Centers": "-0.0875, 0, 0.0505; 0.0875, 0, -0.0505"},
        20: {"Spheres/Random volume fraction": 20 * share},
        200: {"Spheres/Random volume fraction": 200 * share}}
    runs = {f"{count} spheres": Run(box | crowd, RAMP, 1)
            for count, crowd in crowds.items()}
    larger = box | crowds[200] | {"Domain/Size": f"10, {25 / 3}, 1"}
    return runs | {
        "200 spheres, one rank": replace(runs["200 spheres"], ranks=1),
        "2,000 spheres": Run(larger, RAMP, 1)}


def gaps() -> dict[str, Run]:
    """the gaps' share of a step, for rough spheres that fill 30% of the box"""
    return {"dense crowd": Run({
        "Domain/Size": "1.5, 1, 1", "Spheres/Centers": "",
        "Spheres/Random volume fraction": 0.3, "Spheres/Roughness": 0.001,
        "Fluid/Initial conformation": "steady"}, RAMP, 1)}


def duct() -> dict[str, Run]:
    """a sphere in a square duct of 256 x 64 x 64 cells, and in such a slit"""
    slit: Settings = {
        "Domain/Size": "4, 1, 1", "Domain/Cells across the gap": 64,
        "Flow/Shear rate": 0, "Flow/Pressure gradient": -4,
        "Spheres/Centers": "0, 0.15, 0.2", "Time/Step": 0.0125}
    square = slit | {"Domain/Cross-section": "rectangle",
                     "Flow/Pressure gradient": -6}
    newtonian: Settings = {"Fluid/Model": "Newtonian"}
    return {name: Run(settings, 0.125, 0.625) for name, settings in {
        "slit": slit, "duct": square, "Newtonian slit": slit | newtonian,
        "Newtonian duct": square | newtonian}.items()}


def flow_curves() -> dict[str, Run]:
    """fixed steps in a fluid that thins, one that yields, and a plain one"""
    sheared = ENCOUNTER | {"Time/Step": 0.02}

    # It falls a tenth of its radius in a step, at a yield number of 0.1.
    falling: Settings = {
        "Domain/Size": "1.5, 1, 1", "Spheres/Centers": "0, 0, 0",
        "Spheres/Densities": 0, "Fluid/Density": 1e-6, "Flow/Shear rate": 0,
        "Flow/Gravity": "-4.5e7, 0, 0", "Time/Step": 1}
    newtonian: Settings = {"Fluid/Model": "Newtonian"}
    return {
        "sheared, Newtonian": Run(sheared | newtonian, RAMP, 3),
        "sheared, Carreau": Run(sheared | {"Fluid/Model": "Carreau",
                                           "Fluid/Time constant": 3}, RAMP, 3),
        "falling, Newtonian": Run(falling | newtonian | {"Fluid/Viscosity": 8},
                                  5, 105),
        "falling, Bingham": Run(falling | {"Fluid/Model": "Bingham",
                                           "Fluid/Yield stress": 0.3}, 5, 45)}


def friction() -> dict[str, Run]:
    """rough spheres that fill 40% of the box, without friction and with it"""
    crowd: Settings = {
        "Domain/Size": "1, 0.75, 1", "Spheres/Centers": "",
        "Fluid/Model": "Newtonian", "Spheres/Densities": 0,
        "Spheres/Random volume fraction": 0.4, "Spheres/Roughness": 0.001}
    return {f"friction {mu:g}": Run(crowd | {"Spheres/Friction": mu}, 1, 2.5)
            for mu in (0, 0.5)}


def settling() -> dict[str, Run]:
    """ten Cate's sphere in his thinnest oil, from rest, on one core"""
    return {"ten Cate": Run({
        "Domain/Size": "0.1, 0.1, 0.16", "Domain/Cells across the gap": 112,
        "Fluid/Model": "Newtonian", "Fluid/Viscosity": 0.058,
        "Fluid/Density": 960, "Fluid/Inertia": "true",
        "Fluid/Initial velocity": "rest", "Flow/Shear rate": 0,
        "Flow/Gravity": "0, 0, -9.81", "Spheres/Centers": "0, 0, 0.0475",
        "Spheres/Radii": 0.0075, "Spheres/Densities": 1120}, 0, 1.2, ranks=1)}


def baseline() -> dict[str, Run]:
    """three steps of the method as published, in an eighth of the box; slow"""
    step = 0.001
    method: Settings = {"Method/Solver": "Uzawa", "Time/Scheme": "Lie",
                        "Time/Step": step, "Domain/Size": "1.5, 1, 0.5"}
    return {"baseline": Run(ENCOUNTER | PUBLISHED | method, step, 4 * step)}


PARTS: dict[str, Callable[[], dict[str, Run]]] = {
    part.__name__.replace("_", "-"): part for part in (
        defaults, published, newtonian, models, fluids, shapes, nodes,
        spheres, gaps, duct, flow_curves, friction, settling, baseline)}
