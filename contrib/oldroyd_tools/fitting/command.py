"""Fit a fluid to a rheometer's moduli G' and G'', its flow curve, or both.

  %(prog)s moduli.csv --flow-curve flow.csv > fluid.prm
  %(prog)s --flow-curve flow.csv > fluid.prm

It prints a Fluid subsection in SI units, for an input to include, and plots the
fit over the data. Exit status: 0 fitted, perhaps with warnings, 2 bad input.
"""

import argparse
import math
import re
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..drawing import save
from ..launch import UserError, require
from ..machine import positive_integer, positive_number
from .cells import DECIMAL_MARKS, Row
from .header import columns_of
from .kinds import FLOW, KINDS, SWEEP, Kind
from .measurements import (FlowCurve, Selection, Sweep, read_flow_curve,
                           read_sweep)
from .quantities import OPTIONS, factor
from .values import Hints

require("scipy")

from . import doubts, figure, text  # noqa: E402
from .laws import INELASTIC, SARAMITO, inelastic_laws  # noqa: E402
from .models import MODELS, Fluid, fit_constant  # noqa: E402
from .regression import rank_laws  # noqa: E402
from .saramito import fit_saramito  # noqa: E402
from .spectrum import MOST_MODES, fit_spectrum  # noqa: E402

MODEL_NAMES = [*MODELS, *(law.name for law in INELASTIC), SARAMITO.name]


def model_name(text: str) -> str:
    """The listed spelling of a name, whatever its case and its hyphens."""
    def letters(name: str) -> str:
        return re.sub("[^a-z]", "", name.lower())

    return next((name for name in MODEL_NAMES
                 if letters(name) == letters(text)), text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("file", type=Path, nargs="?", help="a frequency sweep")
    add("--flow-curve", type=Path, metavar="FILE",
        help="shear rate with viscosity or shear stress, and perhaps N1")
    add("--model", type=model_name, choices=MODEL_NAMES, metavar="NAME",
        help=f"{', '.join(MODEL_NAMES)} (default: Oldroyd-B for moduli, the "
        "best law for a flow curve, and Giesekus for both)")
    add("--modes", type=positive_integer, metavar="N",
        help=f"up to {MOST_MODES} (default: as many as the data support)")
    add("--solvent-viscosity", type=positive_number, metavar="PA_S",
        help="fix it, or Carreau's infinite-shear viscosity, in Pa s")
    add("--relaxation-time", type=positive_number, metavar="S",
        help="fix Saramito's, in s")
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
    for kind in KINDS:
        add(kind.block_option, metavar="WHICH",
            help=f"which {kind.name}: a number, a list, a name, or all")
        add(kind.columns_option, metavar="NAMES",
            help=f'the {kind.name}\'s columns, such as "{kind.example}". A '
            "dash skips one.")


def headings_from(text: str | None, kind: Kind) -> list[str] | None:
    if text is None:
        return None
    header = Row(0, [name.strip() for name in re.split("[,;]", text)], ",")
    if lacking := kind.lacks(columns_of(header)):
        raise UserError(f"{kind.columns_option} names no {' or '.join(lacking)}"
                        f'. List the columns in order, as in "{kind.example}", '
                        "with a dash for each one to skip.")
    return header.cells


def read_tests(options: argparse.Namespace, warnings: list[str]
               ) -> tuple[Sweep | None, FlowCurve | None]:
    hints, sweep, curve = hints_from(options), None, None
    if options.file:
        sweep = read_sweep(
            Selection(options.file, options.block, options.frequency_range,
                      headings_from(options.columns, SWEEP)), hints, warnings)
    if options.flow_curve:
        block, columns = options.flow_block, options.flow_columns
        if not options.file:  # Then the short options can mean only this file.
            block, columns = block or options.block, columns or options.columns
        curve = read_flow_curve(
            Selection(options.flow_curve, block, options.rate_range,
                      headings_from(columns, FLOW)), hints, warnings)
    return sweep, curve


def hints_from(options: argparse.Namespace) -> Hints:
    units = {name: unit for name in OPTIONS
             if (unit := getattr(options, f"{name}_unit"))}
    for name, unit in units.items():
        if not factor(unit, OPTIONS[name]):
            raise UserError(f"--{name}-unit {unit} is ambiguous or unknown. "
                            f"Give one of {', '.join(OPTIONS[name])}.")
    return Hints(units, options.decimal)


def model_from(options: argparse.Namespace) -> str | None:
    """The model's name, or None if the flow curve is to choose a law."""
    if not (options.file or options.flow_curve):
        raise UserError("Give a table of moduli, a --flow-curve, or both. See "
                        "--help.")
    name: str | None = options.model
    if options.file and not name:
        return "Giesekus" if options.flow_curve else "Oldroyd-B"
    if name in MODELS and not options.file:
        raise UserError(f"A flow curve does not determine the modes of {name}. "
                        "Give a table of moduli too, or leave out --model.")
    if name != "Oldroyd-B" and not options.flow_curve:
        raise UserError(f"G' and G'' do not determine the constants of {name}. "
                        "Give --flow-curve to fit it.")
    if options.file and name not in (*MODELS, SARAMITO.name):
        raise UserError(f"{name} has no elasticity, so it cannot fit G' and "
                        "G''. Give the --flow-curve alone.")
    return name


def check_options(options: argparse.Namespace, model: str | None) -> None:
    takers: dict[str, list[str | None]] = {
        "modes": [*MODELS], "relaxation_time": [SARAMITO.name],
        "solvent_viscosity": [None, *MODELS, "Carreau", "Carreau-Yasuda",
                              SARAMITO.name]}
    for option, models in takers.items():
        if getattr(options, option) and model not in models:
            raise UserError(
                f"--{option.replace('_', '-')} is for "
                f"{', '.join(filter(None, models))}. Drop it, or give such a "
                "--model.")
    if (options.modes or 0) > MOST_MODES:
        raise UserError(f"The solver takes up to {MOST_MODES} modes. Give "
                        "fewer --modes.")


def picture_from(options: argparse.Namespace) -> Path:
    table = options.file or options.flow_curve
    picture = options.plot or Path(f"{table.stem}-fit.png")
    if picture.suffix.lower() != ".png":
        raise UserError(f"{picture}: The plot is a PNG. End its name in .png.")
    return picture


def fit_modes(model: str, sweep: Sweep, curve: FlowCurve | None,
              options: argparse.Namespace,
              warnings: list[str]) -> tuple[str, Figure]:
    spectrum, solvent = fit_spectrum(sweep, options.modes,
                                     options.solvent_viscosity)
    fluid = Fluid(spectrum, MODELS[model])
    warnings += doubts.about_spectrum(spectrum, solvent, sweep)
    if curve:
        if fluid.model.key:
            fluid = fit_constant(spectrum, fluid.model, curve)
        warnings += doubts.about_flow(fluid, curve, sweep)
    return (text.describe(fluid, solvent, sweep, curve, warnings),
            figure.draw(fluid, sweep, curve))


def fit_laws(model: str | None, sweep: Sweep | None, curve: FlowCurve,
             options: argparse.Namespace,
             warnings: list[str]) -> tuple[str, Figure]:
    solvent, least = options.solvent_viscosity, np.nanmin(curve.viscosity)
    if solvent and solvent > (1 + doubts.TOLERANCE) * least:
        raise UserError(f"{curve.place}: The whole fluid thins to {least:.3g} "
                        "Pa s. Give a smaller --solvent-viscosity, in Pa s.")
    if model == SARAMITO.name:
        fits = [fit_saramito(curve, sweep, options.relaxation_time, solvent)]
        warnings += doubts.about_saramito(fits[0], curve, sweep)
    else:
        fits = rank_laws(inelastic_laws(model, solvent), curve)
    warnings += doubts.about_laws(fits, curve)
    return (text.describe_laws(fits, sweep, curve, warnings),
            figure.draw_laws(fits, sweep, curve))


def main() -> int:
    options = parse_arguments()
    model = model_from(options)
    check_options(options, model)
    picture = picture_from(options)

    # They wait for the end, so that an error is the only message.
    warnings: list[str] = []
    sweep, curve = read_tests(options, warnings)
    if sweep and model in MODELS:
        fluid, plot = fit_modes(model, sweep, curve, options, warnings)
    else:
        assert curve, "model_from() has asked for one."
        fluid, plot = fit_laws(model, sweep, curve, options, warnings)

    save(plot, picture)
    print(fluid, flush=True)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {picture}", file=sys.stderr)
    return 0
