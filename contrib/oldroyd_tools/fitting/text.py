"""The fitted fluid as a file that an input can include."""

import textwrap
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from ..results import Array
from .doubts import misfit
from .laws import UNITS
from .measurements import FlowCurve, Sweep
from .models import Fluid
from .regression import STRONG_EVIDENCE, LawFit, best_of_each, shows_solvent
from .spectrum import STAND_IN_SHARE, Solvent

SOLVENT_NOTES = {
    Solvent.FITTED: "That includes any modes too fast for the data.",
    Solvent.GIVEN: "That was given.",
    Solvent.STAND_IN: "The data determine none, but the solver needs one. This "
                      f"stand-in adds at most {STAND_IN_SHARE:.1%} to G''.",
    Solvent.RAISED: "The data have less, but the solver takes no smaller share "
                    "of the viscosity.",
}


def describe(fluid: Fluid, solvent: Solvent, sweep: Sweep,
             curve: FlowCurve | None, warnings: list[str]) -> str:
    notes = ["In SI units: times in s, viscosities in Pa s.",
             *_about_sweep(fluid.spectrum.moduli(sweep.frequency), sweep),
             *(_about_flow(fluid.steady_shear(curve.rate), curve)
               if curve else []),
             f"The solvent has {_rounded(fluid.spectrum.solvent)} Pa s. "
             + SOLVENT_NOTES[solvent]]
    return _file(notes, warnings, _settings(fluid))


def describe_laws(fits: list[LawFit], sweep: Sweep | None, curve: FlowCurve,
                  warnings: list[str]) -> str:
    """`fits` has the chosen one first."""
    best = fits[0]
    notes = ["In SI units.",
             *(_about_sweep(best.moduli(sweep.frequency), sweep,
                            shows_solvent(sweep)) if sweep else []),
             *_about_flow(best.steady_shear(curve.rate), curve),
             *(_ranking(fits) if len(fits) > 1 else []),
             f"The constants of {best.law.name}, with one standard error:",
             *(f"  {key:26}{_with_error(best.constants[key], error)} "
               + UNITS[key] for key, error in best.errors.items())]
    settings = [(key, f"{value:.6g}") for key, value in best.constants.items()]
    return _file(notes, warnings, [("Model", best.law.model), *settings])


def _file(notes: list[str], warnings: list[str],
          settings: Iterable[tuple[str, str]]) -> str:
    comments = map(_comment, notes + [f"Warning: {text}" for text in warnings])
    lines = (f"  set {key} = {value}" for key, value in settings)
    return "\n".join([*comments, "subsection Fluid", *lines, "end"])


def _comment(note: str) -> str:
    # The names of files and tests may hold any character.
    printable = "".join(char if char.isprintable() else " " for char in note)
    return textwrap.fill(printable, 80, initial_indent="# ",
                         subsequent_indent="#   ", break_long_words=False,
                         break_on_hyphens=False)


def _ranking(fits: list[LawFit]) -> Iterator[str]:
    yield (f"Chosen: {fits[0].law.name}, the simplest law within "
           f"{STRONG_EVIDENCE} of the least Bayesian information criterion.")
    yield f"  {'Law':18}{'Constants':>9}{'Misfit':>9}{'Criterion':>12}"
    least = min(fit.score for fit in fits)
    for fit in best_of_each(fits):
        yield (f"  {fit.law.name:18}{len(fit.law.free):9}{fit.misfit:9.1%}"
               f"{fit.score - least:12.1f}")


def _with_error(value: float, error: float) -> str:
    """The error to two digits, and the value to as many places."""
    orders = np.floor(np.log10([value, max(error, 1e-4 * value)]))
    digits = max(2, int(orders[0] - orders[1]) + 2)
    return f"{float(f'{value:.{digits}g}'):g} +- {float(f'{error:.2g}'):g}"


def _settings(fluid: Fluid) -> Iterator[tuple[str, str]]:
    spectrum = fluid.spectrum
    # The solver finds the solvent by subtraction, so the sum must be exact.
    total = sum(Decimal(_rounded(viscosity))
                for viscosity in [spectrum.solvent, *spectrum.viscosities])
    yield "Model", fluid.model.name
    yield "Viscosity", f"{total:f}"
    yield "Relaxation time", _listed(spectrum.times)
    yield "Polymer viscosities", _listed(spectrum.viscosities)
    if fluid.model.key:
        yield fluid.model.key, _rounded(fluid.constant)


def _about_sweep(fitted: tuple[Array, Array], sweep: Sweep,
                 has_loss: bool = True) -> Iterator[str]:
    storage, loss = fitted
    misfits = [f"G' {misfit(storage, sweep.storage):.1%}"]
    if has_loss:
        misfits.append(f"G'' {misfit(loss, sweep.loss):.1%}")
    yield f"Read from {sweep.place}: {', '.join(sweep.columns)}."
    yield (f"Misfit (rms) at {_span(sweep.frequency)} rad/s: "
           f"{', '.join(misfits)}.")


def _about_flow(fitted: tuple[Array, Array], curve: FlowCurve) -> Iterator[str]:
    viscosity, n1 = fitted
    misfits = [f"viscosity {misfit(viscosity, curve.viscosity):.1%}"]
    if np.isfinite(curve.n1).any() and n1.any():
        misfits.append(f"N1 {misfit(n1, curve.n1):.1%}")
    yield f"Read from {curve.place}: {', '.join(curve.columns)}."
    yield f"Misfit (rms) at {_span(curve.rate)} 1/s: {', '.join(misfits)}."


def _span(x: Array) -> str:
    return f"{x.size} points from {x[0]:.4g} to {x[-1]:.4g}"


def _rounded(value: float) -> str:
    return f"{value:.4g}"


def _listed(values: Iterable[float]) -> str:
    return ", ".join(map(_rounded, values))
