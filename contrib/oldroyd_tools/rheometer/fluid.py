"""The fluid without its bodies, which the program solves in a few cells."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..cases import write_text
from ..convergence.inputs import simulate
from ..launch import UserError
from ..results import Results, Table, settings_text

RATE, STRESS = "Flow/Shear rate", "Flow/Shear stress"
END_TIME, END_STRAIN = "Time/End time", "Time/End strain"

PILOT_SECONDS = 20


@dataclass(frozen=True)
class Pilot:
    """How the fluid alone takes a run's forcing."""

    duration: float
    strain: float  # The integral of the shear rate's size.
    steps: int


def run_pilot(settings: dict[str, str]) -> Pilot:
    """Raises UserError if the forcing is bad, or shears nothing."""
    changes = {key: settings[key] for key in (
        RATE, STRESS, END_TIME, END_STRAIN, "Time/Step", "Time/Scheme")
        if key in settings}
    try:
        flow = _solve(settings, changes | {
            "Time/Wall time limit": str(PILOT_SECONDS)})
    except UserError as error:
        control = STRESS if STRESS in settings else RATE
        raise UserError(f"With {control} = {settings[control]}, and the fluid "
                        f"alone: {error}") from error
    time = flow["time"]
    strain = float(np.abs(np.diff(flow["strain"])).sum())
    if time[-1] == 0:
        raise UserError("The run ends at t = 0, so it has no mean. Give "
                        "--strain, or a later Time/End time.")
    if RATE in settings and strain == 0:
        raise UserError("The walls are at rest, so there is nothing to "
                        "measure. Give --rates or --stresses other than 0.")
    return Pilot(float(time[-1]), strain, time.size - 1)


def steady_viscosity(settings: dict[str, str], rate: float) -> float:
    """The fluid's own, in steady shear at that rate."""
    flow = _solve(settings, {RATE: repr(rate), END_TIME: "0",
                             "Fluid/Initial conformation": "steady"})
    return float(flow["shear_stress"][-1] / rate)


def _solve(settings: dict[str, str], changes: dict[str, str]) -> Table:
    """flow.csv of homogeneous shear."""
    fluid = {key: value for key, value in settings.items()
             if key.startswith("Fluid/")}
    gap = settings["Domain/Size"].split(",")[-1]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        file, output = Path(scratch, "fluid.prm"), Path(scratch, "output")
        write_text(file, settings_text(fluid | changes | {
            "Domain/Size": f"{gap},{gap},{gap}",
            "Domain/Cells across the gap": "4", "Fluid/Inertia": "false",
            "Fluid/Initial velocity": "steady",
            "Output/Field interval": "none"}))
        simulate(file, output)
        return Results(output).flow
