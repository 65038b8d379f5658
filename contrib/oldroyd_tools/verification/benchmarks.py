"""Values that others have published, in ducts and past cylinders."""

import numpy as np

from ..fields import list_fields, read_whole
from ..results import Results
from .inertia import FROM_REST, INERTIA
from .lab import Lab
from .report import Report
from .setups import (NEWTONIAN, ONE_SOLVE, Settings, listed, polymer, spheres,
                     until)

# F / (eta U) for each unit of length, by Wi.
CYLINDER_DRAG = {0: 132.359, 0.1: 130.363, 0.3: 123.193, 0.5: 118.836,
                 0.7: 117.315}
CYLINDER_GRIDS = {20: 0.01, 40: 0.003}  # R / h, and its bound.
WAKE_STRESS = 9.11  # At Wi = 0.5, in eta U / R.

TUBE_FACTORS = {0.5: 1 / 0.168, 0.2: 1 / 0.595}  # By a / R.

# The density, the viscosity, the time to the peak, and the peak speed.
OILS = [(960, 0.058, 1.0, 0.12224), (962, 0.113, 1.2, 0.08727),
        (965, 0.212, 1.4, 0.05718), (970, 0.373, 1.4, 0.03599)]


def cylinder_case(cells: int, wi: float) -> Settings:
    """With so many cells to its radius, which is 1, as is the mean speed."""
    return ((polymer(wi, 0.59) if wi else NEWTONIAN) | until(10 * wi)
            | {"Domain/Size": listed([16, 4 / cells, 4]), "Fluid/Density": 0,
               "Domain/Cells across the gap": 4 * cells,
               "Domain/Cylinders": "0, 0, 1", "Flow/Flow rate": 16 / cells,
               "Output/Field interval": 0})


def cylinder_drag(run: Results) -> float:
    return float(run.obstacles["fx"][-1, 0] / run.size[1])


def _wake_stress(run: Results) -> float:
    """The peak of tau_xx on the mid-plane behind the cylinder."""
    _, file = list_fields(run)[-1]
    points, stress = read_whole(file, "polymer_stress")
    x, _, z = points.T
    return float(stress[(x > 1) & (abs(z) < run.cell_size / 2), 0].max())


def cylinder(lab: Lab, report: Report) -> None:
    """A cylinder of radius R midway between walls 4R apart, in Oldroyd-B fluid
    with s = 0.59 and a period of 16R. U is the mean speed and Wi = λU/R. The
    drag, in ηU, is that of Hulsen, Fattal and Kupferman (2005) as pyoomph's
    tests quote it. The drag at Wi = 0 and the wake's peak τxx, in ηU/R, are
    pyoomph's own. The finer grid has a fixed step of 0.005 R/U."""
    for cells, bound in [(10, 0.01)] if lab.quick else CYLINDER_GRIDS.items():
        step: Settings = {"Time/Step": 0.005} if cells == 40 else {}
        wis = lab.some(list(CYLINDER_DRAG), 2)
        runs = lab.run(*(cylinder_case(cells, wi) | step for wi in wis[::-1]))
        for wi, run in zip(wis, runs[::-1]):
            report.compare_relative(f"Drag, Wi = {wi:g}, R/h = {cells}",
                                    cylinder_drag(run), CYLINDER_DRAG[wi],
                                    bound)
            name = f"Wake's peak τxx, Wi = 0.5, R/h = {cells}"
            if wi == 0.5 and cells == 40:
                report.compare_relative(name, _wake_stress(run), WAKE_STRESS,
                                        0.1)
            elif wi == 0.5:
                report.state(name, f"{_wake_stress(run):.3g}")


def tube_case(ratio: float, resolution: float) -> Settings:
    """A sphere of radius 1 under the force 6 pi."""
    cells = 2 * int(resolution / ratio + 1e-9)
    return ONE_SOLVE | spheres((0.05, 0, 0)) | {
        "Domain/Cross-section": "ellipse", "Domain/Cells across the gap": cells,
        "Domain/Size": listed(np.array([4, 2, 2]) / ratio), "Spheres/Radii": 1,
        "Flow/Flow rate": 0, "Fluid/Density": 1e-3,
        "Flow/Gravity": "-4500, 0, 0"}


def tube(lab: Lab, report: Report) -> None:
    """A sphere falls along a tube of radius R and period 4R, with no net flow.
    The figure is its drag over 6πaU. The references are those of Haberman,
    Bohlin, Paine and Scherr, as arXiv:1202.1400 tabulates them. A tube holds an
    even number of cells, so a/h is rounded down."""
    for resolution, bound in lab.some([(4.8, 0.04), (9.6, 0.01)]):
        runs = lab.run(*(tube_case(ratio, lab.resolution(resolution))
                         for ratio in TUBE_FACTORS))
        for (ratio, factor), run in zip(TUBE_FACTORS.items(), runs):
            report.compare_relative(
                f"a/R = {ratio:g}, a/h = {1 / run.cell_size:.3g}",
                1 / run.spheres["vx"][0, 0], factor, bound)


def _lift_at(place: float, diameter: float, reynolds: float,
             resolution: float) -> Settings:
    """The side, the mean speed and the viscosity are 1."""
    end = max(0.4, 0.12 * reynolds)
    return NEWTONIAN | INERTIA | spheres((0, 0, place / 2)) | until(end) | {
        "Domain/Cross-section": "rectangle", "Domain/Size": "2, 1, 1",
        "Domain/Cells across the gap": 2 * round(resolution / diameter),
        "Fluid/Density": reynolds, "Flow/Flow rate": 1, "Time/Step": 0.008,
        "Spheres/Radii": diameter / 2, "Spheres/Motion": "fixed across",
        "Method/Tolerance": 1e-5}


def inertial_place(lab: Lab, report: Report) -> None:
    """A neutrally buoyant sphere of diameter d in a square duct of side H and
    period 2H. Its place on a face's mid-line, in half-widths, is the zero of
    the lift on a sphere that is held across the flow, between two places 0.06
    apart. Re is ρUH/η for the mean speed U. The first two references are
    Harding's (2019) for small Re, from his ILFHC. The last is that of Nakagawa
    and others (2015), as Mirheo has digitized it, whose Re is probably 40."""
    for diameter, reynolds, published in lab.some(
            [(0.2, 5, 0.569), (0.1, 5, 0.619), (0.22, 40, 0.563)]):
        places = published + np.array([-0.03, 0.03])
        inner, outer = (
            run.spheres["fz"][run.time > 0.7 * run.time[-1], 0].mean()
            for run in lab.run(*(
                _lift_at(place, diameter, reynolds, lab.resolution())
                for place in places)))
        report.compare(f"d/H = {diameter:g}, Re = {reynolds:g}",
                       places[0] + 0.06 * inner / (inner - outer), published,
                       0.02)


def ten_cate(lab: Lab, report: Report) -> None:
    """The experiment of ten Cate and others (2002): a sphere of 15 mm and
    1120 kg/m³ falls through oil in a tank of 100 × 100 mm. Here the tank has no
    bottom, but a period of 200 mm and no net flow. The figures are peak speeds
    in m/s, against the values in waLBerla's `SettlingSphereInBox.cpp`."""
    tank = NEWTONIAN | FROM_REST | spheres((0, 0, 0)) | {
        "Domain/Cross-section": "rectangle", "Domain/Size": "0.2, 0.1, 0.1",
        "Domain/Cells across the gap": 36 if lab.quick else 64,
        "Spheres/Radii": 0.0075, "Spheres/Densities": 1120,
        "Flow/Flow rate": 0, "Flow/Gravity": "9.81, 0, 0"}
    oils = lab.some(OILS)
    runs = lab.run(*(
        tank | until(end) | {"Fluid/Density": density, "Fluid/Viscosity": eta}
        for density, eta, end, _ in oils))
    for (_, eta, _, measured), run in zip(oils, runs):
        report.compare_relative(f"{eta} Pa·s", run.spheres["vx"].max(),
                                measured,
                                0.04)
