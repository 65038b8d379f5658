"""The time step: its order, its automatic choice and its robustness."""

from itertools import product

import numpy as np

from ..results import Array, Results
from . import theory
from .fluids import MODELS, NO_SPHERES, stress_errors
from .lab import Lab
from .motion import CUBE, ENCOUNTER_BOX, at_times, fixed_step, viscoelastic_pass
from .report import Report
from .setups import (NEWTONIAN, NO_INERTIA, RESOLUTION, REYNOLDS, STEADY_START,
                     Settings, approaching, box, listed, polymer, spheres,
                     until)

ORDERS = {"second order": 2, "Lie": 1}
ORDER_BOUND = 0.2
STEPS = 0.04, 0.02, 0.01, 0.005
SMALL_BOX = 12.5, 7.5, 7.5
PATIENCE = 60  # Seconds for a run whose step may shrink without end.


def _with_steps(lab: Lab, settings: Settings, scheme: str) -> list[Results]:
    return lab.run(*(settings | {"Time/Scheme": scheme, "Time/Step": step}
                     for step in lab.some(STEPS, 3)))


def _order(report: Report, curve: str, errors: Array) -> float:
    """The slope of a line through the errors, on logarithmic axes."""
    for step, error in zip(STEPS, errors):
        report.plot(curve, step, error)
    return float(np.polyfit(np.log(STEPS[:len(errors)]), np.log(errors), 1)[0])


def order_start_up(lab: Lab, report: Report) -> None:
    """Oldroyd-B from rest without spheres, at Wi = 1, with the `published`
    stencils. The error is the larger of those of σxz and N1 at t = 2, for steps
    from 0.04 to 0.005. The default stencils are exact here."""
    exact = theory.start_up("Oldroyd-B", 1, 1 / 8, np.array([2.0]))
    for scheme, order in ORDERS.items():
        runs = _with_steps(lab, NO_SPHERES | polymer(1) | until(2)
                           | {"Method/Stencils": "published"}, scheme)
        errors = np.array([max(abs(run.flow[name][-1] - exact[name][0])
                               for name in exact) for run in runs])
        report.compare(f"Order of `{scheme}`", _order(report, scheme, errors),
                       order, ORDER_BOUND)


def any_step(lab: Lab, report: Report) -> None:
    """Shear without spheres at Wi = 0.001, 1 and 10, with steps that strain it
    by 0.01, 0.2 and 2. The figure is the largest relative error of σxz, N1 and
    N2 over ten steps. Oldroyd-B is exact by a formula, so it starts from rest,
    against the closed form. The others are exact by sub-steps, and start from
    steady shear, against SciPy's solution of the ODE for C."""
    cases = lab.some(list(product([1, 0.001, 10], [2, 0.2, 0.01])))
    for model in lab.some(MODELS):
        is_linear = model == "Oldroyd-B"
        runs = lab.run(*(NO_SPHERES | polymer(wi, model=model)
                         | ({} if is_linear else STEADY_START)
                         | until(10 * step) | {"Time/Step": step}
                         for wi, step in cases))
        errors = [stress_errors(
            {name: column[1:] for name, column in run.flow.items()},
            theory.linear_start_up(wi, 1 / 8, run.flow["time"][1:])
            if is_linear
            else theory.start_up(model, wi, 1 / 8, np.array([50.0 * wi])))
            for (wi, _), run in zip(cases, runs)]
        report.limit(model, np.max(errors), 1e-9 if is_linear else 1e-4)


def order_pair(lab: Lab, report: Report) -> None:
    """Two spheres without inertia start 3a apart with D = 1, in a box of
    12.5a × 7.5a × 7.5a at a/h = 3.2, with a tolerance of 1e-8. The error is the
    change of their centers at t = 2 as the step is halved, from 0.04 to 0.005.
    The Oldroyd-B fluids have Wi = 1."""
    fluids = {"Newtonian": NEWTONIAN, "s = 0.5": polymer(1, 1 / 2),
              "s = 0.125": polymer(1, 1 / 8)}
    pair = (box(SMALL_BOX, 3.2) | approaching(3, 1) | NO_INERTIA
            | until(0.4 if lab.quick else 2) | {"Method/Tolerance": 1e-8})
    for name, scheme in product(lab.some(list(fluids)), ORDERS):
        runs = _with_steps(lab, pair | fluids[name], scheme)
        changes = np.diff([run.vectors()[-1].ravel() for run in runs], axis=0)
        order = _order(report, f"{name}, {scheme}",
                       np.linalg.norm(changes, axis=1))
        case = f"Order of `{scheme}`, {name}"
        report.at_least(case, order, ORDERS[scheme] - ORDER_BOUND)


def automatic_step(lab: Lab, report: Report) -> None:
    """Two encounters in Oldroyd-B fluid with s = 1/8, in a box of 20a × 10a ×
    10a. Each is run again with a fixed step, a quarter of the mean automatic
    one. The figures are the largest differences from t = 0.1 on. Before that,
    the fixed step is the longer one, and misses the spheres' start."""
    close = (lab.box(ENCOUNTER_BOX) | polymer(1) | approaching(5, 0.5)
             | until(12))
    cases = lab.some([("Wi = 0.5, D = 1", viscoelastic_pass(lab)),
                      ("Wi = 1, D = 0.5", close)])
    coarse = lab.run(*(settings for _, settings in cases))
    fine = lab.run(*(settings | fixed_step(run, 1 / 4)
                     for (_, settings), run in zip(cases, coarse)))
    for (name, _), run, reference in zip(cases, coarse, fine):
        for quantity, prefix, bound in ("Path/a", "", 0.01), ("ω", "w", 0.001):
            miss = run.vectors(prefix) - at_times(reference, run.time, prefix)
            report.limit(f"{quantity}, {name}",
                         np.linalg.norm(miss[run.time >= 0.1], axis=-1).max(),
                         bound)


def extremes(lab: Lab, report: Report) -> None:
    """Oldroyd-B from rest to t = 12: one sphere in a cube of 10a, and a pair
    with D = 1 in a box of 20a × 10a × 10a. A run that takes over a minute is
    cut short and gets no verdict."""
    setups = {"One sphere": lab.box(CUBE) | spheres((0, 0, 0)),
              "A pair": lab.box(ENCOUNTER_BOX) | approaching(8, 1)}
    cases = lab.some([("One sphere", 3, 0.01), ("One sphere", 3, 0.125),
                      ("One sphere", 3, 0.9), ("One sphere", 3, 1),
                      ("One sphere", 1, 0.01), ("A pair", 3, 0.125)])
    runs = lab.run(*(setups[name] | polymer(wi, s) | until(12)
                     | {"Time/Wall time limit": PATIENCE}
                     for name, wi, s in cases), may_stop=True)
    for (name, wi, s), run in zip(cases, runs):
        status, message = run.summary["status"], run.summary.get("message")
        eigenvalue = run.flow["min_eigenvalue"].min()
        measured = (f"{status} at t = {run.time[-1]:.3g}, least eigenvalue "
                    f"{eigenvalue:.2g}, tr C up to "
                    f"{run.flow['max_trace'].max():.0f}")
        met: bool | None = eigenvalue > 0
        if status == "stopped" and met:
            met = None
        elif status != "finished":
            measured += f": {message}"
            met = met and bool(message)
        report.state(f"{name}, Wi = {wi}, s = {s}", measured,
                     "C positive definite, or a reason", met)


def little_solvent(lab: Lab, report: Report) -> None:
    """Oldroyd-B where
    [the checkerboard filter](../method.md#the-checkerboard-filter) acts, with
    one sphere in a cube of 5a, from rest. The spin's mean from t = 5 to 7 is
    compared with that at a/h = 9.6. Its range from t = 28 to 30 shows whether
    it has become steady."""
    def case(wi: float, s: float, grid: float, end: float) -> Settings:
        return (lab.box((5, 5, 5), grid) | spheres((0, 0, 0)) | polymer(wi, s)
                | until(end))

    def spins(run: Results, end: float) -> Array:
        return np.interp(np.linspace(end - 2, end, 200), run.time,
                         run.spheres["wy"][:, 0])

    for wi, s in lab.some([(2, 0.01), (3, 0.001), (2, 0.125), (3, 0.125)]):
        usual, fine = lab.run(case(wi, s, RESOLUTION, 30),
                              case(wi, s, 2 * RESOLUTION, 7))
        name = f"Wi = {wi}, s = {s}"
        report.compare_relative(f"{name}: ω", spins(usual, 7).mean(),
                                spins(fine, 7).mean(), 0.05)
        report.limit(f"{name}: its range", float(np.ptp(spins(usual, 30))),
                     0.005)


def units(lab: Lab, report: Report) -> None:
    """A pair at Wi = 1 for one unit of strain, in a box of 12.5a × 7.5a × 7.5a:
    in SI units (a = 50 µm, 20 Pa·s, 3/s, 1000 kg/m³), and without dimensions.
    Iterations are set against those at the paper's ρa²γ̇/η = 0.01."""
    radius, viscosity, rate, density = 50e-6, 20, 3, 1000
    plain = lab.box(SMALL_BOX) | polymer(1) | approaching(3, 0.7) | until(1)
    size = np.array(str(plain["Domain/Size"]).split(","), dtype=float)
    si = (plain | polymer(1 / rate) | until(1 / rate)
          | approaching(3 * radius, 0.7 * radius)
          | {"Domain/Size": listed(radius * size), "Spheres/Radii": radius,
             "Fluid/Viscosity": viscosity, "Fluid/Density": density,
             "Flow/Shear rate": rate})
    scaled, dimensional, massless, usual = lab.run(
        plain | {"Fluid/Density": density * radius**2 * rate / viscosity},
        si, si | {"Fluid/Density": 0}, plain | {"Fluid/Density": REYNOLDS})

    stress = viscosity * rate
    for name, columns, unit in [
            ("centers", ["x", "y", "z"], radius),
            ("angular velocities", ["wx", "wy", "wz"], rate),
            ("stresslets", ["sxx", "sxz", "szz"], stress * radius**3)]:
        first, second = (np.array([run.spheres[key][-1] for key in columns])
                         for run in (scaled, dimensional))
        report.limit(f"Relative difference of the final {name}",
                     abs(second / unit - first).max() / abs(first).max(), 1e-6)
    for name, run in ("1000 kg/m³", dimensional), ("0", massless):
        report.limit(f"Ratio of iterations, density {name}",
                     run.flow["iterations"].mean()
                     / usual.flow["iterations"].mean(), 1.25)
