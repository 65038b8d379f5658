"""Spheres that move, alone, in pairs and in crowds."""

import numpy as np

from ..results import Array, Results
from . import theory
from .lab import Lab
from .report import Report
from .setups import (NEWTONIAN, NO_INERTIA, RESOLUTION, SOLVENTS, Settings,
                     approaching, polymer, spheres, until)

ENCOUNTER_BOX = 20, 10, 10
CUBE = 10, 10, 10


def at_times(run: Results, times: Array, prefix: str = "") -> Array:
    """As Results.vectors, but at other times."""
    return np.apply_along_axis(
        lambda column: np.interp(times, run.time, column), 0,
        run.vectors(prefix))


def fixed_step(run: Results, share: float) -> Settings:
    """A share of the run's mean step."""
    return {"Time/Step": f"{share * np.diff(run.time).mean():.3g}"}


def changes_of(lab: Lab, plain: Settings, finer: tuple[str, Settings],
               speed: float) -> dict[str, Settings]:
    """What a finding must survive: the named finer grid, a shorter step and a
    moving frame."""
    run, = lab.run(plain)
    name, grid = finer
    return {
        name: plain | grid,
        "half the step": plain | fixed_step(run, 1 / 2),
        f"a mean velocity of {speed:g}": plain | {"Flow/Mean velocity": speed}}


def viscoelastic_pass(lab: Lab, resolution: float = RESOLUTION,
                      solvent_fraction: float = 1 / 8) -> Settings:
    return (lab.box(ENCOUNTER_BOX, resolution) | polymer(0.5, solvent_fraction)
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


def refinement(lab: Lab, report: Report) -> None:
    """Two spheres in Oldroyd-B fluid at Wi = 0.5 start 8a apart with D = 1, in
    a box of 20a × 10a × 10a. Their rise is taken when they are 8a apart again,
    at a/h = 3.2, 4.8 and 7.2. The bound on its range is about as large as the
    rise, so a second row judges the rise by its own size."""
    grids = lab.some([3.2, 4.8, 7.2], 2)
    for s in lab.some(SOLVENTS):
        runs = lab.run(*(viscoelastic_pass(lab, grid, s)
                         for grid in grids[::-1]))
        rises = [_final_height(run) - 1 for run in runs[::-1]]
        report.judge(f"Rise/a, s = {s}",
                     ", ".join(f"{rise:.4f}" for rise in rises),
                     "within 0.012 of each other", np.ptp(rises), 0.012)
        report.limit_percent(f"Change on the last grid, over the rise, s = {s}",
                             abs(rises[-2] / rises[-1] - 1), 0.25)


def migration(lab: Lab, report: Report) -> None:
    """A sphere starts 2a above the mid-plane of a cube of 10a, in a Giesekus
    fluid with Wi = 1, s = 1/8 and α = 0.2. Its rise is taken from t = 4 to 10,
    after the start-up, and must survive each change."""
    plain = (lab.box(CUBE) | spheres((0, 0, 2)) | polymer(1, model="Giesekus")
             | until(10))
    changes = changes_of(lab, plain, ("a/h = 7.2", lab.grid(CUBE, 7.2)), 10)
    rise, newtonian, *changed = (
        np.diff(at_times(run, np.array([4.0, 10.0]))[:, 0, 2])[0]
        for run in lab.run(plain, plain | NEWTONIAN, *changes.values()))
    report.state("Rise/a", f"{rise:.3g}", "above 0", rise > 0)
    for name, value in zip(changes, changed):
        report.judge(f"With {name}",
                     f"{value:.3g} ({100 * (value / rise - 1):+.1f}%)",
                     "that ± 5%", abs(value / rise - 1), 0.05)
    report.judge("Newtonian", f"{newtonian:.2g}", "under 1% of that",
                 abs(newtonian), 0.01 * abs(rise))


def suspension(lab: Lab, report: Report) -> None:
    """200 spheres fill 10% of a box of 33.3a × 25a × 10a, in a Giesekus fluid
    at Wi = 1, for 8 units of strain, at a/h = 3.6."""
    size, end = (CUBE, 0.2) if lab.quick else ((100 / 3, 25, 10), 8)
    fraction = 200 * theory.SPHERE_VOLUME / (100 / 3 * 25 * 10)
    run, = lab.run(lab.box(size, 3.6) | polymer(1, model="Giesekus")
                   | until(end)
                   | {"Spheres/Random volume fraction": fraction})
    report.state(
        f"{run.sphere_count} spheres",
        f"t = {run.time[-1]:g} in {run.summary['steps']} steps of "
        f"{run.flow['iterations'].mean():.0f} iterations, with tr C up to "
        f"{run.flow['max_trace'].max():.0f}", f"reaches t = {end}",
        bool(np.isclose(run.time[-1], end)))
