"""Many spheres at random: their viscosity, and the step that they take."""

from itertools import product

import numpy as np

from .. import rheology
from ..results import Results
from .lab import Lab
from .report import Report
from .setups import (NEWTONIAN, NO_INERTIA, ONE_SOLVE, STEADY_START, polymer,
                     spheres, until)

EDGE = 20
CORE = 6  # The half-width of the part that lies away from the walls.
SEEDS = range(1, 5)


def _ladd(phi: float) -> float:
    """The relative viscosity of hard spheres at one instant, without walls."""
    s = phi + phi**2 - 2.3 * phi**3
    return (1 + 1.5 * phi * (1 + s)) / (1 - phi * (1 + s))


def _core_of(run: Results) -> tuple[float, float]:
    """The core's volume fraction and viscosity."""
    z, speed = run.spheres["z"][0], run.spheres["vx"][0]
    rate = np.polyfit(z[abs(z) < CORE], speed[abs(z) < CORE], 1)[0]
    phi = rheology.concentration(run, np.array([-CORE, CORE]))[0, 0]
    return phi, run.flow["shear_stress"][0] / rate


def crowd(lab: Lab, report: Report) -> None:
    """Random spheres in a cube of 20a, in a Newtonian fluid at one instant,
    against the fit of Ladd (1990). The walls change the shear rate and the
    volume fraction, so both are taken from the spheres within 6a of the
    mid-plane. Each figure is the mean of four seeds, and its standard error."""
    for fraction in lab.some((0.1, 0.2, 0.3)):
        runs = lab.run(*(
            lab.box((EDGE, EDGE, EDGE)) | ONE_SOLVE
            | {"Spheres/Random volume fraction": fraction,
               "Spheres/Random seed": seed} for seed in lab.some(SEEDS, 2)))
        phi, viscosity = np.transpose([_core_of(run) for run in runs])
        expected = np.array([_ladd(value) for value in phi])
        errors = viscosity / expected - 1
        spread = errors.std(ddof=1) / np.sqrt(len(runs))
        report.judge(
            f"φ = {fraction:g}, and {phi.mean():.3f} in the middle",
            f"{viscosity.mean():.3f} ({errors.mean():+.1%} ± {spread:.1%})",
            f"{expected.mean():.3f} ± 3%", abs(errors.mean()), 0.03)


def crowd_step(lab: Lab, report: Report) -> None:
    """The benchmark's 200 spheres after one unit of strain at Wi = 1, when one
    gap holds a peak of stress that would halve a pair's step. The automatic
    step is set against a fixed one that is a quarter as long. Each stress is
    less that of the fluid alone."""
    size, end = ((10, 10, 10), 0.1) if lab.quick else ((100 / 3, 25, 10), 1)
    crowded = (lab.box(size) | polymer(1) | STEADY_START | until(end)
               | {"Spheres/Random volume fraction": 0.032 * np.pi})
    automatic, short = lab.run(crowded, crowded | {"Time/Step": 0.025 / 4})
    for column, name, alone in ("shear_stress", "σxz", 1), ("n1", "N1", 7 / 4):
        report.compare_relative(name, automatic.flow[column][-1] - alone,
                                short.flow[column][-1] - alone, 0.02)
    errors = np.linalg.norm(automatic.vectors()[-1] - short.vectors()[-1],
                            axis=1)
    report.state("Largest error of a center, in radii", f"{errors.max():.2g}")
    report.state("Largest tr C", f"{short.flow['max_trace'].max():.0f}")


def _mean_stresses(run: Results, start: float) -> list[float]:
    times = np.linspace(start, run.time[-1], 4000)
    return [float(np.interp(times, run.time, run.flow[name]).mean())
            for name in ("shear_stress", "n1", "n2")]


def rough_contact(lab: Lab, report: Report) -> None:
    """Spheres with a roughness of 0.01a fill 0.45 of a cube of 6.67a, at
    a/h = 3. Their mean stresses over strains from 0.3 to 2, with the automatic
    step, are set against those with a tenth of its median. The bound on N1 and
    N2 is 8% of the larger. Then a sphere of density 100 or 1,000 falls on a
    wall, and the figure is the speed at which it leaves, over that at which it
    came."""
    small = (lab.box((20 / 3, 20 / 3, 20 / 3), 3) | NEWTONIAN
             | {"Spheres/Roughness": 0.01})
    fluids = {"Newtonian": NEWTONIAN, "Oldroyd-B at Wi = 1": polymer(1, 1 / 2)}
    for (name, fluid), seed in lab.some(list(product(fluids.items(), (1, 2)))):
        case = small | fluid | NO_INERTIA | until(0.4 if lab.quick else 2) | {
            "Spheres/Random volume fraction": 0.45, "Spheres/Random seed": seed}
        (automatic,) = lab.run(case)
        step = np.median(automatic.flow["step_size"]) / 10
        (short,) = lab.run(case | {"Time/Step": f"{step:.2g}"})
        values, targets = (_mean_stresses(run, 0.3)
                           for run in (automatic, short))
        report.compare_relative(f"{name}, seed {seed}: σxz", values[0],
                                targets[0], 0.02)
        for n in 1, 2:
            report.compare(f"{name}, seed {seed}: N{n}", values[n], targets[n],
                           round(0.08 * np.abs(targets[1:]).max(), 2))

    for density, inertia in lab.some(list(product((100, 1000),
                                                  ("false", "true")))):
        (run,) = lab.run(small | spheres((0, 0, 0)) | until(4) | {
            "Flow/Shear rate": 0, "Flow/Gravity": "0, 0, -1",
            "Spheres/Densities": density, "Fluid/Inertia": inertia})
        speeds = run.spheres["vz"][:, 0]
        report.limit(f"Rebound at density {density}, `Inertia = {inertia}`",
                     speeds.max() / -speeds.min(), 0.1)
