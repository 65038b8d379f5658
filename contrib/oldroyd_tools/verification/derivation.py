"""The derived values, computed again without a grid."""

import math
from collections.abc import Callable

from . import exact, gridless, theory
from .gridless import with_error
from .lab import Lab
from .report import Report


def reference(lab: Lab, report: Report) -> None:
    """The values that other studies take as exact, computed again by the
    reciprocal theorem on Stokes flows without a grid. The program takes no
    part. A bound is one unit in the last tabulated digit (the fourth for
    Goldman, Cox and Brenner's), or the stated uncertainty. Each case gives its
    change at a coarser resolution."""
    _newtonian(lab, report)
    _first_order_in_wi(lab, report)
    _first_order_in_m(lab, report)


def _newtonian(lab: Lab, report: Report) -> None:
    for z in lab.some(sorted(theory.NEAR_WALL, reverse=True)):
        values, error = with_error(gridless.free_near_wall, z)
        for name, value, old in zip(("U/z", "2ω"), values, theory.NEAR_WALL[z]):
            report.compare(_case(f"{name}, z = {z}a", error), value, old, 1e-4)
    for r in lab.some(sorted(theory.PAIR, reverse=True)):
        values, error = with_error(gridless.pair_mobility, r)
        for name, value, old in zip("AB", values, theory.PAIR[r]):
            report.compare(_case(f"{name}, r = {r}a", error), value, old, 1e-5)


def _first_order_in_wi(lab: Lab, report: Report) -> None:
    for z, value in lab.some(list(exact.WALL_DRIFT.items())):
        _compare(report, f"Drift/(m·Wi), z = {z}a", value,
                 1e-5 if z == 3 else 1e-4, gridless.wall_drift, z)
    for axis, forces in exact.PAIR_FORCE.items():
        for r in lab.some(sorted(forces, reverse=True)):
            _compare(report, f"Force/(m·Wi), r = {r}a along {axis}", forces[r],
                     0.001, gridless.pair_force, r, axis)


def _first_order_in_m(lab: Lab, report: Report) -> None:
    coefficients, error = with_error(gridless.dilute_coefficients)
    for name, value in coefficients._asdict().items():
        part, stress = name.split("_")
        per = "σxz/(m·Wi²)" if stress == "shear" else f"{stress.upper()}/(m·Wi)"
        report.compare(_case(f"Dilute {per}, {part}", error), value,
                       exact.DILUTE[name], 1e-5)
    for wi, value in lab.some(list(exact.SPIN_CHANGE.items())):
        _compare(report, f"Change of ω/m, Wi = {wi}", value,
                 1e-4 if wi < 1 else 0.001, gridless.spin_change, wi)
    for wi, values in lab.some(list(exact.THICKENING.items())):
        stresses, error = with_error(gridless.dilute_stresses, wi)
        for name, value, old in zip(
                ("σxz", "N1"), (stresses.total_shear, stresses.total_n1),
                values):
            report.compare(_case(f"Dilute {name}/m, Wi = {wi}", error), value,
                           old, 10**(math.floor(math.log10(old)) - 2))
    for wi, value in lab.some(list(exact.WALL_DRIFT_AT_2A.items()), 0):
        _compare(report, f"Drift/m, z = 2a, Wi = {wi}", value,
                 1e-4 if wi < 1 else 0.002, gridless.wall_drift_at, 2.0, wi)


def _compare(report: Report, case: str, tabulated: float, bound: float,
             function: Callable[..., float], *arguments: object) -> None:
    value, error = with_error(function, *arguments)
    report.compare(_case(case, error), value, tabulated, bound)


def _case(name: str, error: float) -> str:
    return f"{name} (changes by {error:.0e})"
