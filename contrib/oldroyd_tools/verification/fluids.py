"""The fluid without spheres."""

from itertools import product
from pathlib import Path

import numpy as np

from ..fields import list_fields, read_whole
from ..results import Array, Results, Table
from ..rheology import oscillatory_moduli
from . import theory
from .lab import Lab, RunFailed
from .report import Report
from .setups import STEADY_START, Settings, polymer, until

MODELS = "Giesekus", "FENE-P", "PTT", "Oldroyd-B"
SOLVENT = 1 / 8

NO_SPHERES: Settings = {
    "Domain/Size": "1, 1, 1", "Domain/Cells across the gap": 4,
    "Fluid/Density": 0, "Fluid/Mobility factor": theory.MOBILITY_FACTOR,
    "Fluid/PTT epsilon": theory.PTT_EPSILON,
    "Fluid/Extensibility": theory.EXTENSIBILITY}


def stress_errors(flow: Table, exact: Table) -> list[float]:
    """The largest relative errors of the shear stress and N1, and of N2."""
    return [(abs(flow[name] - exact[name]) / abs(exact[scale])).max()
            for name, scale in [("shear_stress", "shear_stress"), ("n1", "n1"),
                                ("n2", "n1")]]


def compare_moduli(report: Report, run: Results, w: float, exact: complex,
                   bound: float) -> None:
    moduli = oscillatory_moduli(run.flow)
    if moduli is None:
        raise RunFailed(f"run {run.directory.name} shows no oscillation")
    report.compare_relative(f"G′, w = {w}", moduli.storage, exact.real, bound)
    report.compare_relative(f"G″, w = {w}", moduli.loss, exact.imag, bound)


def read_velocity(file: Path) -> tuple[Array, Array]:
    """The height and the velocity of each node in a snapshot."""
    points, values = read_whole(file, "velocity")
    return points[:, 2], values


def models(lab: Lab, report: Report) -> None:
    """Homogeneous shear at Wi = 0.1, 1 and 10 with s = 1/8, α = 0.2, ε = 0.1
    and L² = 100, against SciPy's solution of the ODE for C. Each figure is the
    largest relative error of all three Wi, N2 being relative to N1. Start-up
    is compared from t = min(λ1, 1)/2 to 10λ1, and `steady` from 0 to λ1."""
    wis = lab.some([10, 1, 0.1])
    for model, is_steady in product(lab.some(MODELS), (False, True)):
        runs = lab.run(*(
            NO_SPHERES | polymer(wi, SOLVENT, model)
            | (STEADY_START | until(wi) if is_steady else until(10 * wi))
            for wi in wis))
        errors = []
        for wi, run in zip(wis, runs):
            rows = run.flow["time"] >= (0 if is_steady else min(wi, 1) / 2)
            flow = {name: column[rows] for name, column in run.flow.items()}
            times = np.array([50.0 * wi]) if is_steady else flow["time"]
            errors.append(stress_errors(
                flow, theory.start_up(model, wi, SOLVENT, times)))
        for name, error, bound in zip(("σxz", "N1", "N2"), np.max(errors, 0),
                                      (0.005, 0.005, 0.002)):
            report.limit_percent(
                f"{model}, {'steady' if is_steady else 'start-up'}, {name}",
                error, bound)


def limits(lab: Lab, report: Report) -> None:
    """Start-up at Wi = 2 to t = 10, against the program's own Oldroyd-B with
    the same step. The figure is the largest relative difference in σxz, N1 and
    N2, the last relative to N1."""
    cases = [("Giesekus", "Mobility factor", "α", 1e-9),
             ("PTT", "PTT epsilon", "ε", 1e-9),
             ("FENE-P", "Extensibility", "L²", 1e9)]
    common = NO_SPHERES | until(10) | {"Time/Step": 0.02}
    runs = lab.run(common | polymer(2), *(
        common | polymer(2, model=model) | {f"Fluid/{key}": value}
        for model, key, _, value in cases))
    reference, *flows = ({name: column[1:] for name, column in run.flow.items()}
                         for run in runs)
    for (model, _, symbol, value), flow in zip(cases, flows):
        report.limit(f"{model}, {symbol} = {value:g}",
                     max(stress_errors(flow, reference)), 1e-4)


def oscillation(lab: Lab, report: Report) -> None:
    """Oldroyd-B with λ1 = 1 and s = 1/8 under the shear rate cos(w·t), against
    the exact moduli."""
    frequencies = lab.some([1, 0.1, 10])
    runs = lab.run(*(NO_SPHERES | polymer(1, SOLVENT)
                     | {"Flow/Shear rate": f"cos({w} * t)"}
                     | until(max(20, round(20 / w))) for w in frequencies))
    for w, run in zip(frequencies, runs):
        compare_moduli(report, run, w, theory.complex_modulus(w, SOLVENT), 0.01)


def channel(lab: Lab, report: Report) -> None:
    """Oldroyd-B with s = 1/8 between walls at rest, 48 cells apart, ten
    relaxation times after a pressure gradient sets in. Wi = 1 at the walls."""
    gradient, width = -2, 4 / 48
    run, = lab.run(NO_SPHERES | polymer(1, SOLVENT) | until(10) | {
        "Domain/Size": f"{width}, {width}, 1",
        "Domain/Cells across the gap": 48, "Flow/Shear rate": 0,
        "Flow/Pressure gradient": gradient, "Output/Field interval": 0})

    _, file = list_fields(run)[-1]
    z, velocity = read_velocity(file)
    exact = np.outer(gradient / 2 * (z**2 - 1 / 4), [1, 0, 0])
    report.limit_percent("Largest error of the velocity, over its peak",
                         abs(velocity - exact).max() / exact.max(), 0.01)
    report.compare_relative("Flow rate over the width",
                            run.flow["flow_rate"][-1] / width, -gradient / 12,
                            0.01)
