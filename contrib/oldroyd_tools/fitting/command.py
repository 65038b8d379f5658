"""Fit a fluid to a rheometer's table of frequency, G' and G''.

  %(prog)s moduli.csv --flow-curve flow.csv > fluid.prm

It prints a Fluid subsection in SI units, for an input to include, and plots the
fit over the data. Exit status: 0 fitted, perhaps with warnings, 2 bad input.
"""

import argparse
import math
import sys
from pathlib import Path

from ..drawing import save
from ..launch import UserError, require
from ..machine import positive_integer, positive_number
from .cells import DECIMAL_MARKS
from .measurements import Selection, read_flow_curve, read_sweep
from .quantities import OPTIONS, factor
from .values import Hints

require("scipy")

from . import doubts, figure, text  # noqa: E402
from .models import MODELS, Fluid, Model, fit_constant  # noqa: E402
from .spectrum import MOST_MODES, fit_spectrum  # noqa: E402


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("file", type=Path, help="a frequency sweep, exported as text")
    add("--flow-curve", type=Path, metavar="FILE",
        help="shear rate with viscosity or shear stress, and perhaps N1")
    add("--model", choices=MODELS,
        help="default: Oldroyd-B, or Giesekus with a flow curve")
    add("--modes", type=positive_integer, metavar="N",
        help=f"up to {MOST_MODES} (default: as many as the data support)")
    add("--solvent-viscosity", type=positive_number, metavar="PA_S",
        help="fix it at this value, in Pa s")
    for name, unit in ("frequency", "rad/s"), ("rate", "1/s"):
        add(f"--{name}-range", type=float, nargs=2, default=(0, math.inf),
            metavar=("LOW", "HIGH"), help=f"fit only these points, in {unit}")
    add("-o", "--plot", type=Path, metavar="FILE.png",
        help="default: the table's name with -fit.png, in this directory")
    add_reading_options(parser)
    return parser.parse_args()


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("where a file leaves it open").add_argument
    for name, units in OPTIONS.items():
        add(f"--{name}-unit", metavar="UNIT", help=", ".join(units))
    add("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    add("--block", type=positive_integer, metavar="N",
        help="which of several frequency sweeps")
    add("--flow-block", type=positive_integer, metavar="N",
        help="which of several flow curves")


def hints_from(options: argparse.Namespace) -> Hints:
    units = {name: unit for name in OPTIONS
             if (unit := getattr(options, f"{name}_unit"))}
    for name, unit in units.items():
        if not factor(unit, OPTIONS[name]):
            raise UserError(f"--{name}-unit {unit} is ambiguous or unknown. "
                            f"Give one of {', '.join(OPTIONS[name])}.")
    return Hints(units, options.decimal)


def model_from(options: argparse.Namespace) -> Model:
    default = "Giesekus" if options.flow_curve else "Oldroyd-B"
    model = MODELS[options.model or default]
    if model.key and not options.flow_curve:
        raise UserError(f"G' and G'' do not depend on {model.key}. Give "
                        f"--flow-curve to fit {model.name}.")
    if (options.modes or 0) > MOST_MODES:
        raise UserError(f"The solver takes up to {MOST_MODES} modes. Give "
                        "fewer --modes.")
    return model


def picture_from(options: argparse.Namespace) -> Path:
    picture = options.plot or Path(f"{options.file.stem}-fit.png")
    if picture.suffix.lower() != ".png":
        raise UserError(f"{picture}: The plot is a PNG. End its name in .png.")
    return picture


def main() -> int:
    options = parse_arguments()
    model, hints = model_from(options), hints_from(options)
    picture = picture_from(options)

    # They wait for the end, so that an error is the only message.
    warnings: list[str] = []
    sweep = read_sweep(Selection(options.file, options.block,
                                 options.frequency_range), hints, warnings)
    curve = options.flow_curve and read_flow_curve(
        Selection(options.flow_curve, options.flow_block, options.rate_range),
        hints, warnings)

    spectrum, solvent = fit_spectrum(sweep, options.modes,
                                     options.solvent_viscosity)
    fluid = (fit_constant(spectrum, model, curve) if model.key
             else Fluid(spectrum, model))
    warnings += doubts.about_spectrum(spectrum, sweep)
    if curve:
        warnings += doubts.about_flow(fluid, curve, sweep)

    save(figure.draw(fluid, sweep, curve), picture)
    print(text.describe(fluid, solvent, sweep, curve, warnings), flush=True)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {picture}", file=sys.stderr)
    return 0
