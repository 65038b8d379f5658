"""Spheres that move, alone, in pairs and in crowds."""

from itertools import product

import numpy as np

from ..paper.reference import confinement_law, rotation_series
from ..results import Array, Results
from . import theory
from .lab import Lab
from .report import Report
from .setups import (NEWTONIAN, NO_INERTIA, RESOLUTION, STEADY_START, Settings,
                     approaching, polymer, spheres, until)

ENCOUNTER_BOX = 20, 10, 10
CUBE = 10, 10, 10


def at_times(run: Results, times: Array, prefix: str = "") -> Array:
    """As Results.vectors, but at other times."""
    return np.apply_along_axis(
        lambda column: np.interp(times, run.time, column), 0,
        run.vectors(prefix))


def viscoelastic_pass(lab: Lab, resolution: float = RESOLUTION) -> Settings:
    return (lab.box(ENCOUNTER_BOX, resolution) | polymer(0.5)
            | approaching(8, 1) | until(11))


def _final_height(run: Results) -> float:
    """Half of dz where dx first mirrors its start, or NaN if it never does."""
    x, _, z = (run.vectors()[:, 0] - run.vectors()[:, 1]).T
    if x.max() < -x[0]:
        return np.nan
    after = int(np.argmax(x >= -x[0]))
    step = slice(after - 1, after + 1)
    return float(np.interp(-x[0], x[step], z[step]) / 2)


def passing(lab: Lab, report: Report) -> None:
    """Two Newtonian spheres without inertia start 8a apart at heights ±D·a, in
    a box of 20a × 10a × 10a. Their height is taken when they are 8a apart
    again."""
    cases = lab.some([(1, 11), (0.5, 26)])
    runs = lab.run(*(lab.box(ENCOUNTER_BOX) | NEWTONIAN | NO_INERTIA
                     | approaching(8, d) | until(end) for d, end in cases))
    for (d, _), run in zip(cases, runs):
        report.compare_relative(f"Height/a, D = {d}", _final_height(run), d,
                                0.03)
        report.state(f"Least gap/a, D = {d}",
                     f"{run.flow['min_gap'].min():.2g}")


def reversal(lab: Lab, report: Report) -> None:
    """Two Newtonian spheres without inertia start 5a apart with D = 0.5, in a
    box of 20a × 10a × 10a. The shear is reversed at t = 12."""
    turn = 12
    run, = lab.run(lab.box(ENCOUNTER_BOX) | NEWTONIAN | NO_INERTIA
                   | approaching(5, 0.5) | until(2 * turn)
                   | {"Flow/Shear rate": f"if(t < {turn}, 1, -1)"})
    miss = at_times(run, 2 * turn - run.time) - run.vectors()
    report.limit("Largest distance between the paths, over a",
                 np.linalg.norm(miss, axis=-1).max(), 0.02)
    report.state("Least gap/a", f"{run.flow['min_gap'].min():.2g}")


def rotation(lab: Lab, report: Report) -> None:
    """A sphere in Oldroyd-B fluid at a/h = 6.4, in a box of 15a × 10a × 10a,
    ten relaxation times after a start from steady shear. The reference is the
    Padé form of the series in Wi, less the walls' 0.214K³ (both derived)."""
    fine = 6.4
    cases = lab.some([*product([0.25, 0.5], [1 / 2, 1 / 8], [fine]),
                      *product([0.5], [1 / 2, 1 / 8], [3.2, 4.8])])
    runs = lab.run(*(lab.box((15, 10, 10), resolution) | spheres((0, 0, 0))
                     | polymer(wi, s) | STEADY_START | until(10 * wi)
                     for wi, s, resolution in cases))
    drifts = []
    for (wi, s, resolution), run in zip(cases, runs):
        omega = run.spheres["wy"][:, 0]
        exact = (rotation_series(wi, 1 / s)
                 + confinement_law(2 / run.size[2]) - 0.5)
        drifts.append(abs(omega[-1] - np.interp(9 * wi, run.time, omega)))
        if resolution == fine:
            report.compare(f"ω, Wi = {wi}, s = {s}", omega[-1], exact, 0.003)
        if wi == 0.5:
            report.plot(f"Wi = {wi}, s = {s}", lab.resolution(resolution),
                        omega[-1] - exact)
    report.state("Largest change of ω in the last relaxation time",
                 f"{max(drifts):.1g}")


def refinement(lab: Lab, report: Report) -> None:
    """Two spheres in Oldroyd-B fluid at Wi = 0.5 and s = 1/8 start 8a apart
    with D = 1, in a box of 20a × 10a × 10a. Their height is taken when they
    are 8a apart again."""
    resolutions = [4.8, 3.2] if lab.quick else [7.2, 4.8, 3.2]
    heights = [_final_height(run) for run in lab.run(
        *(viscoelastic_pass(lab, resolution) for resolution in resolutions))]
    grids = [f"{lab.resolution(resolution):.3g}" for resolution in resolutions]
    for grid, height in zip(grids, heights):
        report.state(f"Height/a, a/h = {grid}", f"{height:.4f}")
    report.limit_percent(f"Change from a/h = {grids[1]} to {grids[0]}",
                         abs(heights[1] / heights[0] - 1), 0.03)


def migration(lab: Lab, report: Report) -> None:
    """A sphere starts 2a above the mid-plane of a cube of 10a. Its rise is
    taken from t = 4 to 10, after the start-up. The Giesekus fluid has Wi = 1,
    s = 1/8 and α = 0.2."""
    runs = lab.run(*(lab.box(CUBE) | spheres((0, 0, 2)) | fluid | until(10)
                     for fluid in (polymer(1, model="Giesekus"), NEWTONIAN)))
    elastic, newtonian = (
        np.diff(at_times(run, np.array([4.0, 10.0]))[:, 0, 2])[0]
        for run in runs)
    report.state("Rise/a, Giesekus", f"{elastic:.3g}", "above 0", elastic > 0)
    report.state("Rise/a, Newtonian", f"{newtonian:.2g}",
                 "under 1% of that", abs(newtonian) < 0.01 * abs(elastic))


def stress_balance(lab: Lab, report: Report) -> None:
    """24 free spheres, placed at random, fill 10% of a cube of 10a. They have
    no inertia, as the balance holds only for spheres free of force and torque.
    The figure is the largest difference between `wall_stress` and
    `shear_stress` over two units of strain."""
    fluids = {"Newtonian": NEWTONIAN, "Oldroyd-B, Wi = 1": polymer(1)}
    runs = lab.run(*(lab.box(CUBE) | fluid | until(0.2 if lab.quick else 2)
                     | NO_INERTIA | {"Spheres/Random volume fraction": 0.1}
                     for fluid in fluids.values()))
    for name, run in zip(fluids, runs):
        ratio = run.flow["wall_stress"] / run.flow["shear_stress"]
        report.limit_percent(name, abs(ratio - 1).max(), 0.01)


def suspension(lab: Lab, report: Report) -> None:
    """200 spheres fill 10% of a box of 33.3a × 25a × 10a, in a Giesekus fluid
    at Wi = 1, for 20 units of strain, at a/h = 3.6."""
    size, end = (CUBE, 0.2) if lab.quick else ((100 / 3, 25, 10), 20)
    fraction = 200 * theory.SPHERE_VOLUME / (100 / 3 * 25 * 10)
    run, = lab.run(lab.box(size, 3.6) | polymer(1, model="Giesekus")
                   | until(end)
                   | {"Spheres/Random volume fraction": fraction})
    gap, eigenvalue = (run.flow[column].min()
                       for column in ("min_gap", "min_eigenvalue"))
    report.state("Least gap/a", f"{gap:.2g}", "above 0", gap > 0)
    report.state("Least eigenvalue of C", f"{eigenvalue:.2g}", "above 0",
                 eigenvalue > 0)
    report.state("Spheres", str(run.sphere_count))
    report.state("Steps", str(run.summary["steps"]))
    report.state("Iterations a step", f"{run.flow['iterations'].mean():.1f}")
    report.state("Core seconds a unit of strain",
                 f"{lab.core_seconds(run) / end:.3g}")
