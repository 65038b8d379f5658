"""Fluids that thin or yield, and a set shear stress."""

import numpy as np

from . import flow_curves
from .ducts import empty_duct
from .flow_curves import carreau, herschel_bulkley, saramito
from .lab import Lab
from .report import Report
from .setups import NEWTONIAN, NO_INERTIA, Settings, polymer, spheres, until

AT_ONCE: Settings = NO_INERTIA | until(0)
FLUIDS = {"Carreau": carreau(0.5, 10, 0.01),
          "Power law, n = 0.4": herschel_bulkley(0, 0.4),
          "Power law, n = 1.5": herschel_bulkley(0, 1.5),
          "Bingham": herschel_bulkley(0.3, 1),
          "Herschel–Bulkley": herschel_bulkley(0.3, 0.5),
          "Saramito": saramito(0.3, 0.2, 0.2)}


def empty_slit(cells: int) -> Settings:
    return empty_duct("slit", cells, 4 / cells)


def settling_in(fluid: Settings, weight: float) -> Settings:
    """A sphere of radius 1 in the middle of the box, pulled along x."""
    return fluid | spheres((0, 0, 0)) | NO_INERTIA | {
        "Flow/Shear rate": 0, "Fluid/Density": 1e-6,
        "Flow/Gravity": f"{-1e6 * weight / (4 / 3 * np.pi)}, 0, 0"}


def flow_curve(lab: Lab, report: Report) -> None:
    """Steady flow without bodies at 64 cells across, against the integrals of
    each flow curve (exact). The stress at the wall is 1. The yield stress is
    0.3, and Carreau's law has λ = 10 and n = 1/2. The figures are the shear
    rate in Couette flow, and the flow rate otherwise."""
    cells = 64
    for name, fluid in lab.some(list(FLUIDS.items())):
        base = fluid.settings | until(8 if name == "Saramito" else 0)
        couette, slit, pipe = lab.run(
            empty_slit(cells) | base | {"Flow/Shear stress": 1},
            empty_slit(cells) | base | {"Flow/Pressure gradient": -2,
                                        "Flow/Shear rate": 0},
            empty_duct("ellipse", cells) | base
            | {"Flow/Pressure gradient": -4})
        for case, found, exact in [
                ("Couette", couette.flow["shear_rate"][-1], fluid.rate(1)),
                ("slit", slit.flow["flow_rate"][-1] * cells / 4,
                 fluid.flow_rate(1, False)),
                ("pipe", pipe.flow["flow_rate"][-1], fluid.flow_rate(1, True))]:
            report.compare_relative(f"{name}, {case}", found, exact, 0.005)


def creep(lab: Lab, report: Report) -> None:
    """A stress of 1 acts on Oldroyd-B fluid with λ = 1 until t = 2, and is then
    taken away. The steps are automatic, and s is the solvent's share of the
    viscosity. The figures are the largest error of the strain over the strain
    so far, and the recoil (exact). Below its yield stress, a Saramito fluid
    must come to rest at the elastic strain, and then give all of it back."""
    stress = empty_slit(64) | until(8) | {"Flow/Shear stress": "t < 2 ? 1 : 0"}
    for share in lab.some([1 / 8, 1 / 2, 1 / 100]):
        run, = lab.run(stress | polymer(1, share))
        time, strain = run.flow["time"], run.flow["strain"]
        exact = (flow_curves.creep_strain(time, 1, share)
                 - flow_curves.creep_strain(time - 2, 1, share))
        loaded = int(np.searchsorted(time, 2))
        report.limit_percent(f"s = {share:g}, creep", abs(
            strain[1:loaded] / exact[1:loaded] - 1).max(), 0.005)
        report.compare_relative(f"s = {share:g}, recoil",
                                strain[loaded] - strain[-1],
                                exact[loaded] - exact[-1], 0.005)
    run, = lab.run(stress | saramito(2, 1, 0.1).settings)
    report.compare_relative("Saramito, strain", run.flow["strain"].max(),
                            1 / 0.9, 0.005)
    report.limit("Saramito, what is left", abs(run.flow["strain"][-1]), 0.005)


def first_thinning(lab: Lab, report: Report) -> None:
    """A sphere in a Carreau fluid with n = 1/2 that hardly thins, against the
    reciprocal theorem (our own derivation). The figures are the changes from
    the Newtonian run, over (1 − n)λ²/2: of the speed at a weight of 6π, and of
    the xz stresslet at a shear rate of 1. The box is 20 radii wide."""
    drag, stresslet = flow_curves.first_order_integrals()
    box = lab.box((20, 20, 20)) | AT_ONCE | {"Method/Tolerance": 1e-8}
    time = 0.05
    order = 0.25 * time**2
    fluids = NEWTONIAN, carreau(0.5, time).settings
    plain, thinned = (run.spheres["vx"][0, 0] for run in lab.run(
        *(box | settling_in(fluid, 6 * np.pi) for fluid in fluids)))
    report.compare_relative("Speed", (thinned - plain) / order,
                            drag / (6 * np.pi), 0.1)
    plain, thinned = (run.spheres["sxz"][0, 0] for run in lab.run(
        *(box | fluid | spheres((0, 0, 0)) for fluid in fluids)))
    report.compare_relative("Stresslet", (thinned - plain) / order, -stresslet,
                            0.1)


def yield_number(lab: Lab, report: Report) -> None:
    """A sphere of weight F in a Bingham fluid stops at Y = 2πa²τy/F = 0.143
    (Beris and others 1985, recalled). Near there its speed goes as the square
    of the distance in Y, which gives the limit from the two slowest runs. The
    box is 8 radii wide, and speeds are over Stokes's for the plastic viscosity.
    """
    def speeds(resolution: float, numbers: list[float]) -> list[float]:
        return [run.spheres["vx"][0, 0] for run in lab.run(*(
            lab.box((8, 8, 8), resolution) | until(0)
            | {"Method/Tolerance": 1e-6}
            | settling_in(herschel_bulkley(3 * number, 1).settings, 6 * np.pi)
            for number in numbers))]

    for resolution in lab.some([4.8, 7.2]):
        slow, slower, stopped = speeds(resolution, [0.11, 0.125, 0.157])
        limit = 0.125 + 0.015 / (np.sqrt(slow / slower) - 1)
        report.state(f"a/h = {resolution}, speeds at Y = 0.11 and 0.125",
                     f"{slow:.3g}, {slower:.3g}")
        report.compare_relative(f"a/h = {resolution}, limit", limit, 0.143, 0.1)
        report.limit(f"a/h = {resolution}, speed at Y = 0.157", abs(stopped),
                     1e-4)
