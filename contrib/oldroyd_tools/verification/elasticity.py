"""What a polymer does to one sphere in the middle, and to the mean stress."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..paper.reference import rotation_series
from ..results import Array, Results
from ..rheology import oscillatory_moduli
from . import exact, theory
from .drift import settled
from .lab import Lab, RunFailed
from .mobility import PLACES, SHIFTS
from .report import Report, worst
from .setups import (NO_INERTIA, ONE_SOLVE, RESOLUTION, SOLVENTS, WEAK,
                     Settings, Triple, polymer, spheres, until)

CENTERED = spheres((0, 0, 0))
TIGHT: Settings = {"Method/Tolerance": 1e-6}
SMALL_SHARE = 0.01  # A polymer's, for which the first order in m suffices.
SMALL_BOX, LARGE_BOX = (15, 10, 10), (30, 15, 15)


def _spin_changes(lab: Lab, box: Settings, *fluids: Settings) -> list[float]:
    """The final omega in each fluid, less the Newtonian one in the same box."""
    newtonian, *others = (run.spheres["wy"][-1, 0] for run in lab.run(
        *(box | CENTERED | fluid | TIGHT for fluid in (ONE_SOLVE, *fluids))))
    return [omega - newtonian for omega in others]


def rotation(lab: Lab, report: Report) -> None:
    """The change of ω that an Oldroyd-B fluid makes, in a box of 15a × 10a ×
    10a, eight relaxation times after a start from steady shear. The reference
    is the Padé form of the series in Wi (derived)."""
    cases = lab.some(list(product([0.5, 0.25], SOLVENTS)))
    for grid in lab.some([4.8, 3.2, 6.4]):
        here = cases if grid == 4.8 else cases[:2]
        changes = _spin_changes(lab, lab.box((15, 10, 10), grid),
                                *(settled(wi, s, 8 * wi) for wi, s in here))
        for (wi, s), change in zip(here, changes):
            case = f"Wi = {wi}, s = {s}"
            reference = rotation_series(wi, 1 / s) - 0.5
            if grid == 4.8:
                report.compare_relative(case, change, reference, 0.05)
            if wi == 0.5:
                report.plot(case, lab.resolution(grid), change / reference - 1)


def _weak_polymer(lab: Lab, size: Triple, grid: float, wis: Sequence[float],
                  place: int = 0) -> Array:
    """For each Wi, per m: the change of a sphere's spin, and what elasticity
    adds to the shear stress and to N1, over the volume fraction."""
    center = SHIFTS[place] / lab.resolution(grid)
    held = (lab.box(size, grid) | spheres(center)
            | {"Spheres/Motion": "fixed center",
               "Flow/Mean velocity": -center[2]})
    *runs, newtonian = lab.run(
        *(held | settled(wi, 1 - SMALL_SHARE, 7 * wi) for wi in wis[::-1]),
        held | ONE_SOLVE | TIGHT)

    def measures(run: Results, wi: float) -> Array:
        shares = _shares(run, wi, SMALL_SHARE)
        return np.array([run.spheres["wy"][-1, 0], shares["total_shear"],
                         shares["total_n1"]])

    return np.array([measures(run, wi) - measures(newtonian, 0)
                     for run, wi in zip(runs[::-1], wis)]) / SMALL_SHARE


def _unbounded(lab: Lab, grid: float, wis: Sequence[float],
               places: Sequence[int]) -> Array:
    """The same for each place, without the small box's effect."""
    small, large = (_weak_polymer(lab, size, RESOLUTION, wis)
                    for size in (SMALL_BOX, LARGE_BOX))
    of_box = (small - large) / (1 - np.prod(SMALL_BOX) / np.prod(LARGE_BOX))
    return np.array([_weak_polymer(lab, SMALL_BOX, grid, wis, place) - of_box
                     for place in places])


def strong_spin(lab: Lab, report: Report) -> None:
    """The change of ω per m, against the first order in m (derived). It is
    taken at m = 0.01 after seven relaxation times, in a box of 15a × 10a × 10a,
    and is the worst of four places within a cell. The box's effect is taken to
    go as the inverse volume, and is removed by comparing with one of 30a × 15a
    × 15a."""
    wis = lab.some(list(exact.SPIN_CHANGE))
    changes = _unbounded(lab, RESOLUTION, wis, lab.some(PLACES))[..., 0]
    for wi, values in zip(wis, changes.T):
        change = exact.SPIN_CHANGE[wi]
        report.compare_relative(f"Wi = {wi:g}", worst(values, change), change,
                                0.07 if wi <= 2 else 0.1)


def thickening(lab: Lab, report: Report) -> None:
    """What elasticity adds to the shear stress and to N1 of a dilute
    suspension, per m·φ, against the first order in m (derived). The runs are
    those above. At a/h = 9.6 there is one place, and the box's effect is that
    at 4.8."""
    wis = lab.some(list(exact.THICKENING))
    for grid, places, bound in lab.some([(RESOLUTION, lab.some(PLACES), 0.1),
                                         (2 * RESOLUTION, [0], 0.04)]):
        found = _unbounded(lab, grid, wis, places)
        for (n, wi), part in product(enumerate(wis), (0, 1)):
            value = exact.THICKENING[wi][part]
            report.compare_relative(
                f"{('σxz', 'N1')[part]}, Wi = {wi:g}, a/h = {grid:g}",
                worst(found[:, n, 1 + part], value), value, bound)


def _shares(run: Results, wi: float, m: float) -> dict[str, float]:
    """The sphere's share of the last stresses, named as in exact.DILUTE."""
    fraction = theory.SPHERE_VOLUME / run.size.prod()
    flow = {name: column[-1] / fraction for name, column in run.flow.items()}
    sxx, syy, szz, sxz = (run.spheres[name][-1, 0] / theory.SPHERE_VOLUME
                          for name in ("sxx", "syy", "szz", "sxz"))
    return {"total_shear": flow["shear_stress"] - 1 / fraction,
            "total_n1": flow["n1"] - 2 * m * wi / fraction,
            "total_n2": flow["n2"], "stresslet_shear": sxz,
            "stresslet_n1": sxx - szz, "stresslet_n2": szz - syy}


def dilute(lab: Lab, report: Report) -> None:
    """One sphere in a cube of 15a, against the series in Wi for a dilute
    suspension (derived). A total is the sphere's share of the mean stress over
    φ, and a stresslet is over the sphere's volume. Wi is 0.05."""
    box = lab.box((15, 15, 15)) | CENTERED
    for s in lab.some(SOLVENTS):
        m = 1 - s
        run, = lab.run(box | settled(WEAK, s, 12 * WEAK) | TIGHT)
        weak = _shares(run, WEAK, m)
        for part in "total", "stresslet":
            n1, n2 = (weak[f"{part}_{name}"] / (m * WEAK)
                      for name in ("n1", "n2"))
            report.compare_relative(f"N1/(m·Wi), {part}, s = {s}", n1,
                                    exact.DILUTE[f"{part}_n1"], 0.05)
            # The total is what is left of two terms of about N1's size.
            report.compare(f"N2/(m·Wi), {part}, s = {s}", n2,
                           exact.DILUTE[f"{part}_n2"], 0.25)


def linear_polymer(lab: Lab, report: Report) -> None:
    """A polymer that is hardly stretched is a viscosity, so a sphere must add
    to each stress as it does in a Newtonian fluid. One sphere in a cube of 7.5a
    is in steady shear at Wi = 0.02, or under the shear rate 0.02·cos t at λ1 =
    1. Each figure is a ratio to the Newtonian one. For the moduli it is that of
    the factor's excess over 1."""
    box = lab.box((7.5, 7.5, 7.5)) | spheres((0.1, 0.07, 0.05)) | TIGHT
    shaken = NO_INERTIA | until(16) | {"Flow/Shear rate": "0.02 * cos(t)"}
    for s in lab.some(SOLVENTS):
        newtonian, steady, oscillating, empty = lab.run(
            box | ONE_SOLVE, box | settled(0.02, s, 0.2) | TIGHT,
            box | polymer(1, s) | shaken,
            box | polymer(1, s) | shaken | spheres())
        report.compare_relative(
            f"Stresslet, s = {s}", steady.spheres["sxz"][-1, 0]
            / newtonian.spheres["sxz"][0, 0], 1, 0.005)

        filled, alone = (oscillatory_moduli(run.flow)
                         for run in (oscillating, empty))
        if filled is None or alone is None:
            raise RunFailed("the runs show no oscillation")
        for name, factor in [("G′", filled.storage / alone.storage),
                             ("G″", filled.loss / alone.loss)]:
            report.compare_relative(
                f"{name}, s = {s}",
                (factor - 1) / (newtonian.flow["shear_stress"][0] - 1), 1,
                0.005)
