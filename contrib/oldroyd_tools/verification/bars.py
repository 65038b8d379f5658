"""Whether the error bars of contrib/converge hold known values."""

import hashlib

from ..cases import Case, write_text
from ..convergence.estimate import Estimate
from ..convergence.plan import CELLS, make_plan
from ..convergence.study import Incomplete, Request, Study, conduct
from ..convergence.tables import with_bar
from ..paper.reference import confinement_law, rotation_series
from ..runner import Status
from . import exact, theory
from .lab import Lab, RunFailed
from .report import Report
from .setups import (NO_INERTIA, ONE_SOLVE, STEADY_START, WEAK, Settings,
                     Triple, box, polymer, spheres, until)

GAP = 10
SLAB = 15, 15, GAP
RESOLUTIONS, QUICK_RESOLUTIONS = (3.2, 4.8, 7.2), (1.6, 2.4, 3.2)

SOLVENT = 1 / 8
FIRST_ORDER = (1 - SOLVENT) * WEAK

# What a cube of 12a adds to the force between a pair at r = 3a, per m Wi.
IMAGES = 0.04


def error_bars(lab: Lab, report: Report) -> None:
    """`contrib/converge` at a/h = 3.2, 4.8 and 7.2, with the automatic step.
    Each bar must hold the reference, and be narrow enough to be of use. The
    box is 15a × 15a × 10a, or 10a wide for the spin in Oldroyd-B fluid, and the
    held pair is in a cube of 12a. The polymer has s = 1/8 and starts from
    steady shear. At Wi = 0.05, the values are means from t = 0.3 on, with a
    tolerance of 1e-5. At z = 1.5431a there is a sphere at each wall, half a
    period apart, and the references are recalled from Goldman, Cox and Brenner.
    The others are derived."""
    for case in _lone, _near_wall, _slowed_spin, _drift, _held_pair:
        case(lab, report)


def _lone(lab: Lab, report: Report) -> None:
    study = _converge(lab, SLAB, spheres((0, 0, 0)) | ONE_SOLVE)
    stresslet = theory.LONE_STRESSLET * theory.stresslet_growth(2 / GAP)
    _judge(report, "Lone sphere, stresslet", study.result("sxz", 0), stresslet,
           0.1 * stresslet)
    _judge(report, "Lone sphere, ω", study.result("wy", 0),
           confinement_law(2 / GAP), 0.01)


def _near_wall(lab: Lab, report: Report) -> None:
    z = 1.5431
    # Alone, it would drive a mean flow through the box, and feel it.
    study = _converge(lab, SLAB, ONE_SOLVE | spheres(
        (0, 0, z - GAP / 2), (SLAB[0] / 2, SLAB[1] / 2, GAP / 2 - z)))
    speed, spin = theory.NEAR_WALL[z]
    _judge(report, f"At z = {z}a, U with the wall at {-GAP / 2:g}",
           study.result("vx", 0), speed * z - GAP / 2, 0.05)
    _judge(report, f"At z = {z}a, ω", study.result("wy", 0), spin / 2, 0.02)


def _slowed_spin(lab: Lab, report: Report) -> None:
    wi = 0.5
    study = _converge(
        lab, (15, 10, GAP), spheres((0, 0, 0)) | polymer(wi, SOLVENT)
        | STEADY_START | until((2 if lab.quick else 8) * wi))
    slowing = 0.5 - rotation_series(wi, 1 / SOLVENT)
    _judge(report, f"ω, Wi = {wi}", study.result("wy", 0),
           confinement_law(2 / GAP) - slowing, slowing / 2)


def _drift(lab: Lab, report: Report) -> None:
    # By the end, the mean has covered several cells of the coarsest grid.
    study = _weakly_elastic(lab, SLAB, spheres((0, 0, 2 - GAP / 2)), end=0.8)
    drift = exact.WALL_DRIFT[2] * FIRST_ORDER
    _judge(report, f"Drift from a wall at z = 2a, Wi = {WEAK}",
           study.result("vz", 0), drift, drift)


def _held_pair(lab: Lab, report: Report) -> None:
    pair = (spheres((-1.5, 0, 0), (1.5, 0, 0))
            | {"Spheres/Motion": "fixed center"})
    study = _weakly_elastic(lab, (12, 12, 12), pair, end=0.4)
    force = (exact.PAIR_FORCE["x"][3] + IMAGES) * FIRST_ORDER
    _judge(report, f"Force that parts a held pair at r = 3a, Wi = {WEAK}",
           study.result("fx", 1), force, abs(force))


def _weakly_elastic(lab: Lab, size: Triple, bodies: Settings,
                    end: float) -> Study:
    """Means after six relaxation times, which leave out the start-up."""
    return _converge(
        lab, size, bodies | polymer(WEAK, SOLVENT) | STEADY_START | NO_INERTIA
        | until(end) | {"Method/Tolerance": 1e-5}, Request(mean_from=6 * WEAK))


def _judge(report: Report, case: str, result: Estimate, reference: float,
           widest: float) -> None:
    order = "" if result.order is None else f", order {result.order:.1f}"
    report.state(case, " ± ".join(with_bar(result)) + order,
                 f"holds {reference:.5g}", result.holds(reference))
    report.limit(f"{case}: the bar", result.bar, float(f"{widest:.2g}"))


def _converge(lab: Lab, size: Triple, settings: Settings,
              request: Request = Request()) -> Study:
    cells = [2 * round(size[2] * resolution / 2) for resolution in
             (QUICK_RESOLUTIONS if lab.quick else RESOLUTIONS)]
    settings = (box(size, 2) | {CELLS: cells[1]} | settings
                | {"Method/Coupling": lab.coupling})
    text = "".join(f"set {key} = {settings[key]}\n" for key in sorted(settings))
    name = "bars-" + hashlib.sha256(text.encode()).hexdigest()[:10]
    file = lab.directory / f"{name}.prm"
    write_text(file, text)

    def account_for(case: Case, status: Status) -> None:
        record = case.read_record()
        lab.costs[f"{name}/{case.name}"] = record.core_seconds if record else 0
        if status == Status.FINISHED:
            for checkpoint in case.directory.glob("checkpoint*.bin"):
                checkpoint.unlink()

    plan = make_plan(file, cells=cells, output=lab.directory / name)
    try:
        study = conduct(plan, request, lab.runner, account_for)
    except Incomplete as error:
        if lab.runner.interrupted:
            raise KeyboardInterrupt from error
        raise RunFailed(f"{name}, {error}") from error
    lab.version = study.runs[0].summary.get("version", "")
    return study
