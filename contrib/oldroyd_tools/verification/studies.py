"""The list of studies, in the order of the page."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..paper.plan import PUBLISHED, TRUE_SIZE
from . import (bars, benchmarks, close, crowd, derivation, drift, ducts,
               elasticity, ellipsoids, examples, fluids, gap, inertia, mobility,
               motion, share, space, spectra, stepping, yielding)
from .lab import Lab
from .report import Report

DEFAULT_ONLY = (TRUE_SIZE,)


@dataclass(frozen=True)
class Study:
    measure: Callable[[Lab, Report], None]
    title: str
    target: str
    couplings: tuple[str, ...] = (TRUE_SIZE, PUBLISHED)
    axes: tuple[str, str] | None = None  # The labels, if it has a figure.
    has_traces: bool = False  # In place of errors on logarithmic axes.

    @property
    def name(self) -> str:
        return self.measure.__name__.replace("_", "-")

    @property
    def description(self) -> str:
        return " ".join((self.measure.__doc__ or "").split())

    def summary(self, documents: Path, coupling: str) -> Path:
        suffix = "" if coupling == TRUE_SIZE else f"-{coupling}"
        return documents / "results/verification" / f"{self.name}{suffix}.json"

    def reports(self, documents: Path) -> dict[str, Report | None]:
        return {coupling: Report.read(self.summary(documents, coupling))
                for coupling in self.couplings}


# Names that are still accepted, and why they are no studies.
RETIRED = {"stress-balance": "The method makes the walls' stress equal the "
                             "mean, so it cannot fail. The tests guard that."}

STUDIES = {study.name: study for study in [
    Study(benchmarks.cylinder, "The confined cylinder",
          "Drag within 1%, and 0.3% at R/h = 40; wake's stress within 10%",
          DEFAULT_ONLY),
    Study(benchmarks.tube, "A sphere in a tube",
          "Drag within 4%, and 1% at a/h = 9.6", DEFAULT_ONLY),
    Study(benchmarks.inertial_place, "Inertial focusing in a square duct",
          "Within 0.02 half-widths", DEFAULT_ONLY),
    Study(benchmarks.ten_cate, "A falling sphere", "Peak speeds within 4%",
          DEFAULT_ONLY),
    Study(drift.wall_drift, "Drift from a wall",
          "Within 0.004, and 0.0015 at a/h = 9.6", DEFAULT_ONLY),
    Study(drift.frames, "A moving frame", "The drift changes by under 0.003",
          DEFAULT_ONLY),
    Study(drift.strong_drift, "Drift at higher Wi", "Within 0.003 and 0.005",
          DEFAULT_ONLY),
    Study(drift.held_pairs, "Held pairs",
          "Within 0.08 along x and 0.02 along y; a third at a/h = 9.6",
          DEFAULT_ONLY),
    Study(drift.oblique_pairs, "Other held pairs", "Within 0.08", DEFAULT_ONLY),
    Study(close.close_pairs, "Close pairs",
          "Along x within 0.06, or 15% plus 0.05 up to r = 2.2a; partly "
          "calibrated", DEFAULT_ONLY),
    Study(close.narrow_gaps, "Narrow gaps", "Within 15% of the largest force",
          DEFAULT_ONLY),
    Study(gap.gap_law, "The law of a narrow gap",
          "Within 20% plus 0.02; partly calibrated", DEFAULT_ONLY),
    Study(share.grid_share, "The grid's share of a gap's force",
          "The table is current; calibrated", DEFAULT_ONLY),
    Study(close.close_wall, "Close to a wall", "Within 0.012", DEFAULT_ONLY),
    Study(close.attraction, "Attraction at higher Wi",
          "Within 10% plus 0.05 of the finest grid, or a warning and its sign",
          DEFAULT_ONLY),
    Study(close.resolved_passes, "Resolved passes",
          "Paths within 0.03a and least gaps within 25% of a resolved run",
          DEFAULT_ONLY),
    Study(elasticity.rotation, "Rotation in Oldroyd-B fluid",
          "The change of ω within 5%",
          axes=("a/h", "relative error of the change")),
    Study(elasticity.strong_spin, "Rotation at higher Wi",
          "The change of ω within 7%, and 10% at Wi = 3", DEFAULT_ONLY),
    Study(elasticity.thickening, "Thickening",
          "Within 10%, and 4% at a/h = 9.6", DEFAULT_ONLY),
    Study(elasticity.dilute, "A dilute suspension", "N1 within 5%",
          DEFAULT_ONLY),
    Study(elasticity.linear_polymer, "A polymer as a viscosity",
          "Newtonian within 0.5%", DEFAULT_ONLY),
    Study(motion.refinement, "A viscoelastic pass",
          "Heights within 0.012a on three grids"),
    Study(motion.migration, "Migration",
          "Survives a finer grid, a shorter step and a moving frame"),
    Study(bars.error_bars, "Error bars",
          "`contrib/converge` holds known values", DEFAULT_ONLY),
    Study(derivation.reference, "The reference", "The tabulated digits",
          DEFAULT_ONLY),
    Study(mobility.lone, "A lone sphere",
          "The walls' effect on ω within 10%; "
          "stresslet and torque are calibrated",
          axes=("a/h", "relative error, K = 0.2")),
    Study(mobility.shifted, "Shifts within a cell",
          "ω varies by under 0.001, "
          "stresslet by under 1%, or 2% at a/h = 3.2"),
    Study(mobility.wall, "A sphere near a wall", "U and ω within 2%"),
    Study(mobility.squeezing, "Squeezing against a wall", "Drag within 5%",
          DEFAULT_ONLY),
    Study(mobility.pair, "Two spheres",
          "A or 1 − A within 5%, B within 0.01", axes=("gap/a", "error")),
    Study(mobility.contact, "Two spheres near contact", "1 − A within 15%"),
    Study(mobility.einstein, "Einstein's viscosity",
          "2.5 within 3%, calibrated"),
    Study(crowd.crowd, "A crowd's viscosity", "Ladd's within 3%", DEFAULT_ONLY),
    Study(mobility.settling, "Settling between walls", "Drag within 2%"),
    Study(motion.passing, "A Newtonian pass",
          "Back within 3% of the starting height"),
    Study(motion.reversal, "Reversed shear", "Paths retraced to 0.02a"),
    Study(fluids.models, "The fluid models",
          "σxz and N1 within 0.5%, N2 within 0.2% of N1", DEFAULT_ONLY),
    Study(fluids.limits, "The models' limits", "Oldroyd-B", DEFAULT_ONLY),
    Study(fluids.oscillation, "Oscillatory shear", "G′ and G″ within 1%",
          DEFAULT_ONLY),
    Study(fluids.channel, "Channel flow", "Profile within 1%", DEFAULT_ONLY),
    Study(yielding.flow_curve, "Thinning and yielding",
          "Couette, slit and pipe flow within 0.5%", DEFAULT_ONLY),
    Study(yielding.creep, "Creep and recovery", "Within 0.5%", DEFAULT_ONLY),
    Study(yielding.first_thinning, "A sphere in a thinning fluid",
          "The changes within 10%", DEFAULT_ONLY),
    Study(yielding.yield_number, "The yield number",
          "Within 10% of 0.143, and no creep beyond", DEFAULT_ONLY),
    Study(spectra.five_modes, "Five modes", "Start-up and moduli within 0.5%",
          DEFAULT_ONLY),
    Study(spectra.modes_with_spheres, "Modes with spheres",
          "A split or very fast mode changes neither paths nor steps",
          DEFAULT_ONLY),
    Study(inertia.transients, "Flows with inertia", "Profiles within 0.5%",
          DEFAULT_ONLY),
    Study(inertia.densities, "Light and heavy spheres",
          "Speed within 5%, spin within 2%", DEFAULT_ONLY),
    Study(ducts.duct_flow, "Flow in ducts", "Within 0.5% at 32 cells",
          DEFAULT_ONLY, ("cells across the height", "relative error")),
    Study(ducts.secondary_flow, "Secondary flow",
          "None in Oldroyd-B; eight vortices in Giesekus, which converge",
          DEFAULT_ONLY),
    Study(ducts.duct_wall, "Close to a duct's wall",
          "Drag within 5%; drift within 0.012", DEFAULT_ONLY),
    Study(inertia.lift, "Inertial lift",
          "0.6 half-widths in a channel; inward in Couette flow", DEFAULT_ONLY),
    Study(inertia.vanishing_density, "Vanishing density",
          "The results without inertia return", DEFAULT_ONLY),
    Study(ellipsoids.jeffery, "Jeffery's orbits",
          "Periods, spin and the orbit constant within 1%; drag within 2%",
          DEFAULT_ONLY),
    Study(ellipsoids.slender, "Slender spheroids",
          "Periods within 1%, drag within 2%", DEFAULT_ONLY),
    Study(ellipsoids.held_spheroid, "A fixed spheroid",
          "Torque within 2%, elastic torque within 10%", DEFAULT_ONLY),
    Study(ellipsoids.orbit_drift, "Drift of an orbit", "Within 10%",
          DEFAULT_ONLY),
    Study(examples.measured_fluid, "A sphere in a measured fluid",
          "Survives a finer grid, a shorter step and a moving frame",
          DEFAULT_ONLY),
    Study(examples.focusing, "Focusing",
          "Survives a finer grid, a shorter step and a moving frame",
          DEFAULT_ONLY, ("time", "height / half-width"), has_traces=True),
    Study(examples.microchannel, "Beads in a microchannel",
          "Survives a finer grid, a shorter step and a moving frame",
          DEFAULT_ONLY),
    Study(examples.gel, "A grain in a gel",
          "Survives a finer grid, a shorter step and a moving frame",
          DEFAULT_ONLY),
    Study(examples.final_orientation, "A spheroid's final orientation",
          "Survives a finer grid, a shorter step and a moving frame",
          DEFAULT_ONLY, ("time", "axis along the vorticity"), has_traces=True),
    Study(space.order_space, "Order in space", "2", DEFAULT_ONLY,
          axes=("cells across the gap", "relative error")),
    Study(stepping.any_step, "Steady shear at any step", "Exact", DEFAULT_ONLY),
    Study(stepping.order_start_up, "Order in time, without spheres",
          "2, and 1 for `Lie`", DEFAULT_ONLY, axes=("step", "error")),
    Study(stepping.order_pair, "Order in time, for a pair",
          "2, and 1 for `Lie`", axes=("step", "change of the centers / a")),
    Study(stepping.automatic_step, "The automatic step",
          "Paths within 0.01a, ω within 0.001"),
    Study(stepping.units, "Units",
          "The same result to 1e-6, in as few iterations"),
    Study(stepping.extremes, "High Wi and little solvent",
          "C stays positive definite, or the run says why it stops"),
    Study(stepping.little_solvent, "A steady spin with little solvent",
          "Within 5% of a finer grid, and steady to 0.005", DEFAULT_ONLY),
    Study(crowd.crowd_step, "The step in a crowd",
          "The spheres' share of each stress within 2%", DEFAULT_ONLY),
    Study(crowd.rough_contact, "Rough contact",
          "Viscosity within 2% of a tenth of the step; rebound under 10%",
          DEFAULT_ONLY),
    # The published coupling would take hours.
    Study(motion.suspension, "A suspension", "Finishes",
          DEFAULT_ONLY),
]}
