"""The fitted fluid as a file that an input can include."""

import textwrap
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from ..results import Array
from .doubts import misfit
from .measurements import FlowCurve, Sweep
from .models import Fluid
from .spectrum import STAND_IN_SHARE, Solvent

SOLVENT_NOTES = {
    Solvent.FITTED: "That includes any modes too fast for the data.",
    Solvent.GIVEN: "That was given.",
    Solvent.STAND_IN: "The data determine none, but the solver needs one. This "
                      f"stand-in adds at most {STAND_IN_SHARE:.1%} to G''.",
}


def describe(fluid: Fluid, solvent: Solvent, sweep: Sweep,
             curve: FlowCurve | None, warnings: list[str]) -> str:
    notes = ["In SI units: times in s, viscosities in Pa s.",
             *_about_sweep(fluid, sweep),
             *(_about_flow(fluid, curve) if curve else []),
             f"The solvent has {_rounded(fluid.spectrum.solvent)} Pa s. "
             + SOLVENT_NOTES[solvent],
             *(f"Warning: {warning}" for warning in warnings)]
    comments = (textwrap.fill(note, 80, initial_indent="# ",
                              subsequent_indent="#   ", break_long_words=False,
                              break_on_hyphens=False) for note in notes)
    settings = (f"  set {key} = {value}" for key, value in _settings(fluid))
    return "\n".join([*comments, "subsection Fluid", *settings, "end"])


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


def _about_sweep(fluid: Fluid, sweep: Sweep) -> Iterator[str]:
    storage, loss = fluid.spectrum.moduli(sweep.frequency)
    yield f"Read from {sweep.place}: {', '.join(sweep.columns)}."
    yield (f"Misfit (rms) at {_span(sweep.frequency)} rad/s: "
           f"G' {misfit(storage, sweep.storage):.1%}, "
           f"G'' {misfit(loss, sweep.loss):.1%}.")


def _about_flow(fluid: Fluid, curve: FlowCurve) -> Iterator[str]:
    viscosity, n1 = fluid.steady_shear(curve.rate)
    misfits = [f"viscosity {misfit(viscosity, curve.viscosity):.1%}"]
    if np.isfinite(curve.n1).any():
        misfits.append(f"N1 {misfit(n1, curve.n1):.1%}")
    yield f"Read from {curve.place}: {', '.join(curve.columns)}."
    yield f"Misfit (rms) at {_span(curve.rate)} 1/s: {', '.join(misfits)}."


def _span(x: Array) -> str:
    return f"{x.size} points from {x[0]:.4g} to {x[-1]:.4g}"


def _rounded(value: float) -> str:
    return f"{value:.4g}"


def _listed(values: Iterable[float]) -> str:
    return ", ".join(map(_rounded, values))
