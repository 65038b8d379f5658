"""Fluids of several relaxation modes."""

from collections.abc import Sequence

import numpy as np

from .fluids import NO_SPHERES, compare_moduli
from .lab import Lab
from .motion import at_times
from .report import Report
from .setups import Settings, approaching, listed, until

TIMES = np.array([10, 1, 0.1, 0.01, 0.001])
VISCOSITIES = np.array([0.1, 0.25, 0.25, 0.2, 0.15])
SOLVENT = 1 - VISCOSITIES.sum()


def spectrum(times: Sequence[float], viscosities: Sequence[float]) -> Settings:
    return {"Fluid/Relaxation time": listed(times),
            "Fluid/Polymer viscosities": listed(viscosities)}


def five_modes(lab: Lab, report: Report) -> None:
    """Oldroyd-B with relaxation times from 0.001 to 10 and s = 0.05, against
    the closed forms. Start-up counts every row, and N1 from t = 0.01."""
    fluid = NO_SPHERES | spectrum([*TIMES], [*VISCOSITIES])
    run, = lab.run(fluid | until(30))
    x = run.flow["time"][:, np.newaxis] / TIMES
    shear = SOLVENT - np.expm1(-x) @ VISCOSITIES
    n1 = 2 * (-np.expm1(-x) - x * np.exp(-x)) @ (VISCOSITIES * TIMES)
    late = run.flow["time"] >= 0.01
    report.limit_percent("Start-up, σxz",
                         abs(run.flow["shear_stress"] / shear - 1).max(), 0.005)
    report.limit_percent("Start-up, N1",
                         abs(run.flow["n1"][late] / n1[late] - 1).max(), 0.005)

    # A cosine leaves the slow modes little start-up to forget.
    for w in lab.some([1, 0.1, 10, 100, 1000]):
        run, = lab.run(fluid | until(200 / max(w, 1))
                       | {"Flow/Shear rate": f"cos({w} * t)"})
        exact = 1j * w * (SOLVENT + (VISCOSITIES / (1 + 1j * w * TIMES)).sum())
        compare_moduli(report, run, w, exact, 0.005)


def modes_with_spheres(lab: Lab, report: Report) -> None:
    """Two spheres start 4a apart with D = 0.5 in a box of 12a × 6a × 10a, and
    pass through a gap with a film. The fluid is Oldroyd-B with Wi = 1 and
    s = 1/2. Its mode is split in two, or 3/4 of its solvent become a mode with
    Wi = 1e-5. Distances are between the paths, up to t = 6."""
    common = lab.box((12, 6, 10)) | approaching(4, 0.5) | until(6)
    plain, split, fast = lab.run(common | spectrum([1], [0.5]),
                                 common | spectrum([1, 1], [0.25, 0.25]),
                                 common | spectrum([1, 1e-5], [0.5, 0.375]))
    for name, run, bound in ("Split", split, 1e-6), ("Fast mode", fast, 1e-3):
        report.limit(f"{name}: distance/a",
                     abs(at_times(run, plain.time) - plain.vectors()).max(),
                     bound)
        report.compare_relative(f"{name}: steps", run.summary["steps"],
                                plain.summary["steps"], 0.02)
