"""Whether the findings of some worked examples are more than artifacts."""

import numpy as np

from .. import shapes
from ..focus.drift import late_means
from ..machine import ROOT
from ..results import Array, Results, read_settings
from .lab import Lab
from .motion import changes_of
from .report import Report
from .setups import Settings, spheres


def example(name: str) -> Settings:
    return {**read_settings(ROOT / "prm" / f"{name}.prm"),
            "Output/Field interval": "none"}


def changed_runs(lab: Lab, plain: Settings, speed: float) -> dict[str, Results]:
    key = "Domain/Cells across the gap"
    finer: Settings = {key: int(str(plain[key])) * 3 // 2}
    changes = changes_of(lab, plain, ("1.5 times the cells", finer), speed)
    return dict(zip(changes, lab.run(*changes.values())))


def measured_fluid(lab: Lab, report: Report) -> None:
    """prm/measured_fluid.prm. The figure is the sphere's rise from t = 2 s to
    5 s, in radii."""
    def rise(run: Results) -> float:
        first, last = np.interp([2, 5], run.time, run.spheres["z"][:, 0])
        return float((last - first) / run.radii[0])

    plain = example("measured_fluid") | {"Time/End time": 5}
    found = rise(*lab.run(plain))
    report.state("Rise/a", f"{found:.3g}", "above 0", found > 0)
    for name, run in changed_runs(lab, plain, 0.002).items():
        report.compare_relative(f"With {name}", rise(run), found,
                                0.05 if "velocity" in name else 0.2)


def focusing(lab: Lab, report: Report) -> None:
    """prm/focusing.prm with other relaxation times. The figure is the sphere's
    last height, in half-widths."""
    def place(run: Results) -> float:
        return float(2 * run.spheres["z"][-1, 0])

    cases = {time: example("focusing") | {"Fluid/Relaxation time": time}
             for time in lab.some([0, 0.05, 0.1, 0.2, 0.4])}
    for time, run in zip(cases, lab.run(*cases.values())):
        report.trace(f"λ = {time}", run.time, 2 * run.spheres["z"][:, 0])
        report.state(f"λ = {time}", f"{place(run):.3f}")
        if time in (0, 0.4):
            for name, other in changed_runs(lab, cases[time], -1).items():
                report.compare(f"λ = {time}, {name}", place(other), place(run),
                               0.05)


def gel(lab: Lab, report: Report) -> None:
    """prm/gel.prm. The figures are the grain's mean speeds in mm/s, before the
    shear starts and in its last 0.2 s."""
    def speed(run: Results, start: float, end: float) -> float:
        first, last = np.interp([start, end], run.time, run.spheres["y"][:, 0])
        return float(1000 * (first - last) / (end - start))

    glass = example("gel")
    plain, steel = lab.run(glass, glass | {"Spheres/Densities": 7800,
                                           "Flow/Shear rate": 0,
                                           "Time/End time": 0.1})
    report.limit("Glass, at rest", abs(speed(plain, 0, 0.45)), 1e-4)
    report.state("Steel, at rest", f"{speed(steel, 0.05, 0.1):.3g}")
    found = speed(plain, 0.8, 1)
    report.state("Glass, sheared", f"{found:.3g}")
    for name, run in changed_runs(lab, glass, 0.03).items():
        report.compare_relative(f"With {name}", speed(run, 0.8, 1), found, 0.05)


def final_orientation(lab: Lab, report: Report) -> None:
    """prm/spheroid.prm at other Wi. The figure is the long axis's least part
    along the vorticity after t = 80. It is 1 for rolling, and 0 along the
    flow."""
    def tilt(run: Results) -> float:
        return float(abs(shapes.directors(run)[run.time > 80, 0, 1]).min())

    cases = {wi: example("spheroid") | {"Fluid/Relaxation time": wi}
             for wi in lab.some([6, 0.5, 2, 12])}
    for wi, run in sorted(zip(cases, lab.run(*cases.values()))):
        report.trace(f"Wi = {wi}", run.time,
                     abs(shapes.directors(run)[:, 0, 1]))
        report.state(f"Wi = {wi}", f"{tilt(run):.3f}")
        if wi == 6:
            for name, other in changed_runs(lab, cases[wi], 0.5).items():
                report.compare(f"Wi = {wi}, {name}", tilt(other), tilt(run),
                               0.1)


def microchannel(lab: Lab, report: Report) -> None:
    """prm/microchannel.prm at several flow rates, with the bead held at three
    places. The figures are forces in pN: along z at (0, 9) µm, along the
    diagonal at (16, 16), and along y at (9, 18.4). The first leads to the axis
    if it is negative, and the others to a corner if they are positive. The
    answer survives if none changes by a fifth of the largest."""
    places = np.array([[0, 9], [16, 16], [9, 18.4]]) * 1e-6
    directions = np.array([[0, 1], [0.5**0.5, 0.5**0.5], [1, 0]])

    def forces(settings: Settings) -> Array:
        runs = lab.run(*(settings | spheres((0, *place)) for place in places))
        return np.array([1e12 * late_means(run, ["fy", "fz"]) @ direction
                         for run, direction in zip(runs, directions)])

    def compare(name: str, found: Array, plain: Array) -> None:
        change = abs(found - plain).max() / abs(plain).max()
        report.judge(name, ", ".join(f"{force:.3g}" for force in found),
                     ", ".join(f"{force:.3g}" for force in plain), change, 0.2)

    held = example("microchannel") | {
        "Spheres/Motion": "fixed across", "Time/End time": 3.5e-3,
        "Method/Tolerance": 1e-5}
    for rate in lab.some([1.5, 3, 6]):
        case = held | {"Flow/Flow rate": rate * 1e-9 / 60}
        plain = forces(case)
        compare(f"{rate:g} µL/min, 48 cells",
                forces(case | {"Domain/Cells across the gap": 48}), plain)
        if rate == 1.5:
            compare("The same, 32 cells and half the step",
                    forces(case | {"Time/Step": 6e-6}), plain)
            compare("The same, in a frame of twice the speed",
                    forces(case | {"Flow/Mean velocity": 0.01,
                                   "Flow/Flow rate": 5e-11}), plain)
