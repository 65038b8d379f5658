"""Ducts and pipes, against exact flows and the grid's own walls."""

import numpy as np

from ..fields import list_fields, read_whole
from ..results import Array, Results
from . import gridless
from .drift import mean_rise
from .lab import Lab
from .report import Report
from .setups import (ONE_SOLVE, STEADY_START, Settings, listed, polymer,
                     spheres, until)

GRAVITY = "Flow/Gravity"
TRIANGLE = f"{-3**-0.5}, -0.5; {3**-0.5}, -0.5; 0, 0.5"  # Equilateral.


def empty_duct(section: str, cells: int, width: float = 1) -> Settings:
    """Of height 1, and as short as it can be."""
    return {"Domain/Cross-section": section, "Fluid/Density": 0,
            "Domain/Size": listed([4 / cells, width, 1]),
            "Domain/Cells across the gap": cells}


def rectangle_flow_rate(width: float) -> float:
    """At a height, a viscosity and a pressure drop of 1, by its series."""
    n = np.arange(1, 200, 2)
    return float(width / 12 - 16 / np.pi**5
                 * np.sum(np.tanh(n * np.pi * width / 2) / n**5))


# Each cross-section, its width, and that flow rate.
SECTIONS = {
    "Square": ("rectangle", 1.0, rectangle_flow_rate(1)),
    "Rectangle, 1.37 wide": ("rectangle", 1.37, rectangle_flow_rate(1.37)),
    "Pipe": ("ellipse", 1.0, np.pi / 128),
    "Ellipse, 2 wide": ("ellipse", 2.0, np.pi / 40),
    "Triangle": (TRIANGLE, 1.2, 3**0.5 / 180)}


def duct_flow(lab: Lab, report: Report) -> None:
    """The flow rate at a set pressure gradient, in ducts of height 1 without
    bodies, against the series for a rectangle and the closed forms (exact).
    The Oldroyd-B fluid has s = 1/2 and Wi = 1 at the wall, and must have the
    same flow rate."""
    drop: Settings = {"Flow/Pressure gradient": -1}
    for name, (section, width, exact) in SECTIONS.items():
        grids = lab.some([32, 16, 64])
        runs = lab.run(*(empty_duct(section, cells, width) | drop | ONE_SOLVE
                         for cells in grids),
                       empty_duct(section, 32, width) | drop | polymer(3, 0.5)
                       | until(30))
        rates = [run.flow["flow_rate"][-1] for run in runs]
        report.compare_relative(f"{name}, 32 cells", rates[0], exact, 0.005)
        report.compare_relative(f"{name}, Oldroyd-B", rates[-1], exact, 0.005)
        for cells, rate in zip(grids, rates):
            report.plot(name, cells, rate / exact - 1)


def section_velocity(run: Results) -> Array:
    """In the last snapshot of a square duct, by [y, z, axis] of its nodes."""
    _, file = list_fields(run)[-1]
    points, values = read_whole(file, "velocity")
    half = round(0.5 / run.cell_size)
    nodes = np.rint(points[:, 1:] / run.cell_size).astype(int) + half
    is_inside = ((nodes >= 0) & (nodes <= 2 * half)).all(1)
    velocity = np.zeros((2 * half + 1, 2 * half + 1, 3))
    velocity[tuple(nodes[is_inside].T)] = values[is_inside]
    return velocity


def stream_function(run: Results) -> Array:
    """Of the secondary flow. It is zero on the two mid-lines."""
    velocity = section_velocity(run)
    half = len(velocity) // 2

    def integral(values: Array) -> Array:
        sums = values.cumsum(1) - values / 2
        return (sums - sums[:, half, np.newaxis]) * run.cell_size

    return (integral(velocity[..., 1]) - integral(velocity[..., 2].T).T) / 2


def count_vortices(psi: Array) -> int:
    """The peaks of a stream function that reach a fifth of the highest."""
    size = np.pad(abs(psi), 1)
    around = np.lib.stride_tricks.sliding_window_view(size, (3, 3)).max((2, 3))
    return int(np.sum((abs(psi) == around) & (abs(psi) > size.max() / 5)))


def secondary_flow(lab: Lab, report: Report) -> None:
    """A square duct of side H at the mean speed U, with λU/H = 0.3 and s = 1/2.
    Oldroyd-B fluid has no secondary flow (exact). Giesekus fluid, with α = 0.2,
    has eight vortices (recalled). Their strength is the mean of the stream
    function's peaks in the eight octants, in 1e-4 UH."""
    def steady(model: str, cells: int) -> Settings:
        return (empty_duct("rectangle", cells) | polymer(0.3, 0.5, model)
                | STEADY_START | until(0.01)
                | {"Flow/Flow rate": 1, "Output/Field interval": 0})

    grids = lab.some([24, 48, 96])
    plain, *runs = lab.run(steady("Oldroyd-B", grids[0]),
                           *(steady("Giesekus", cells) for cells in grids))
    report.limit("Oldroyd-B: the fastest secondary flow / U",
                 abs(section_velocity(plain)[..., 1:]).max(), 1e-8)

    strengths = []
    for cells, run in zip(grids, runs):
        psi = stream_function(run)
        quarter = abs(psi[:cells // 2, :cells // 2])
        peaks = np.triu(quarter).max(), np.tril(quarter).max()
        strengths.append(1e4 * np.mean(peaks))
        count = count_vortices(psi)
        report.state(f"Giesekus, {cells} cells: vortices", str(count), "8",
                     count == 8)
        report.state(f"Giesekus, {cells} cells: strength",
                     f"{strengths[-1]:.4g}")
    if not lab.quick:
        first, second = abs(np.diff(strengths))
        report.at_least("The order of that strength", np.log2(first / second),
                        1)


def duct_wall(lab: Lab, report: Report) -> None:
    """A sphere near an immersed wall, where lubrication has to complete the
    grid. First it is pushed toward the side and the floor of a square duct of
    15a. That figure is its drag over 6πaU, against the reference without a
    grid. Then it drifts in a slow elastic flow, at s = 1/2, over the floor of
    a duct of 30a × 7.5a. That figure is per m Wi, at the wall's shear rate.
    The reference is the slit of that height, whose walls are the grid's own."""
    cube = (lab.box((7.5, 15, 15)) | ONE_SOLVE
            | {"Domain/Cross-section": "rectangle", "Fluid/Density": 0.001})
    half = round(15 * lab.resolution() / 2) / lab.resolution()
    for gap in lab.some([0.005, 0.06, 0.2, 0.5]):
        place = 1 + gap - half
        side, floor = lab.run(  # F = -6 pi
            cube | spheres((0.07, place, 0.13)) | {GRAVITY: "0, 4500, 0"},
            cube | spheres((0.07, 0.13, place)) | {GRAVITY: "0, 0, 4500"})
        for name, speed in (("side", side.spheres["vy"]),
                            ("floor", floor.spheres["vz"])):
            report.compare_relative(
                f"Drag toward the {name}, gap {gap:g}a", -1 / speed[0, 0],
                gridless.drag_toward_wall(1 + gap), 0.05)

    wi = 0.1
    slit = (lab.box((7.5, 30, 7.5)) | polymer(wi, 0.5) | until(8 * wi)
            | {"Flow/Shear rate": 0, "Flow/Pressure gradient": -2 / 7.5,
               "Method/Tolerance": 1e-5})
    half = round(7.5 * lab.resolution() / 2) / lab.resolution()
    for height in lab.some([2, 1.5, 1.25, 1.1]):
        case = slit | spheres((0.1, 0.07, height - half))
        runs = lab.run(case | {"Domain/Cross-section": "rectangle"}, case)
        drift, reference = (mean_rise(run, 5 * wi) / (wi / 2) for run in runs)
        report.compare(f"Drift at a height of {height:g}a", drift, reference,
                       0.012)
