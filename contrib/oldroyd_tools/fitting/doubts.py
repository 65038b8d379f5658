"""How well a fit meets the data, and the reasons not to trust it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..results import Array
from . import laws
from .measurements import FlowCurve, Sweep
from .models import Fluid, flow_misfit
from .regression import STRONG_EVIDENCE, LawFit, shows_solvent
from .spectrum import Solvent, Spectrum

TOLERANCE = 0.1  # A relative difference above this is worth a warning.


def misfit(fitted: Array, measured: Array) -> float:
    """The root mean square of ln(fitted / measured)."""
    return float(np.sqrt(np.nanmean(np.log(fitted / measured)**2)))


def about_spectrum(spectrum: Spectrum, solvent: Solvent,
                   sweep: Sweep) -> Iterator[str]:
    w, times, viscosities = (sweep.frequency, spectrum.times,
                             spectrum.viscosities)
    unseen = 1 - np.average(1 / (1 + (w[0] * times)**2), weights=viscosities)
    if unseen > TOLERANCE:
        yield (f"The data do not reach the terminal regime at {w[0]:.3g} "
               "rad/s. Take the viscosity and the longest relaxation time as "
               "lower bounds, or measure at lower frequencies.")
    if w[0] * times[0] > 0.3 and viscosities[0] < 0.05 * viscosities.sum():
        yield (f"The mode of {times[0]:.3g} s is weak and rests on the lowest "
               "frequencies. If G' is noise there, leave them out with "
               "--frequency-range.")
    if w[-1] * times[0] < 0.3:
        yield (f"Every mode is faster than the data, which end at {w[-1]:.3g} "
               "rad/s. They fix little more than the product of its time and "
               "its viscosity. Give --solvent-viscosity, or measure higher.")
    if solvent is Solvent.RAISED:
        unspoilt = w[spectrum.solvent * w < TOLERANCE * sweep.loss]
        if unspoilt.size < np.isfinite(sweep.loss).sum():
            yield ("The solvent is raised to the least that the solver takes. "
                   f"That adds more than {TOLERANCE:.0%} to G'' above "
                   f"{unspoilt.max(initial=0):.3g} rad/s. Fit only the "
                   "frequencies that you need, with --frequency-range.")
        spectrum = replace(spectrum, solvent=0)
    storage, loss = spectrum.moduli(w)
    if max(misfit(storage, sweep.storage),
           misfit(loss, sweep.loss)) > TOLERANCE:
        yield (f"The fit misses the moduli by more than {TOLERANCE:.0%}. See "
               "the plot: allow more modes, or leave out bad points with "
               "--frequency-range.")


def about_flow(fluid: Fluid, curve: FlowCurve, sweep: Sweep) -> Iterator[str]:
    if curve.rate[-1] > 2 * (highest := sweep.frequency[-1]):
        yield (f"The flow curve goes on to {curve.rate[-1]:.4g} 1/s, where "
               "modes too fast for the sweep may thin. They bias the fit, "
               f"unless you give --rate-range 0 {highest:.4g}.")
    viscosity, _ = fluid.steady_shear(curve.rate)
    ratios = (curve.viscosity / viscosity)[np.isfinite(curve.viscosity)]
    if abs(np.log(ratio := np.median(ratios[:3]))) > TOLERANCE:
        yield (f"At its lowest rates the flow curve is {ratio:.3g} times the "
               "fit. Check that both tables are of one sample at one "
               "temperature, and their units.")
    elif misfit(viscosity, curve.viscosity) > TOLERANCE:
        yield (f"{fluid.model.name} misses the flow curve by more than "
               f"{TOLERANCE:.0%}. Try another --model, or fit only the rates "
               "that you need with --rate-range.")
    if fluid.model.key:
        yield from _about_constant(fluid, curve)
    rates = np.geomspace(curve.rate[0], curve.rate[-1], 200)
    falling = np.diff(rates * fluid.steady_shear(rates)[0]) < 0
    if falling.any():
        yield (f"The fitted shear stress falls with the rate from "
               f"{rates[falling.argmax()]:.3g} 1/s, where uniform shear is "
               "unstable. Stay below that, or try another --model.")


def _about_constant(fluid: Fluid, curve: FlowCurve) -> Iterator[str]:
    model = fluid.model
    linear = replace(fluid, constant=model.weakest)
    if flow_misfit(linear, curve) < 1.5 * flow_misfit(fluid, curve):
        yield (f"The flow curve does not determine {model.key}: a fluid that "
               "does not thin fits about as well. Measure at higher rates.")
    elif np.isclose(fluid.constant, model.strongest, rtol=1e-3):
        yield (f"{model.key} is at the end of its range: the fluid thins more "
               f"than {model.name} can. Try another --model.")


def about_laws(fits: list[LawFit], curve: FlowCurve) -> Iterator[str]:
    """`fits` has the chosen one first."""
    best = fits[0]
    yield from _about_misfit(fits)
    yield from _about_range(best, curve)
    for rival in fits[1:]:
        if (rival.score < best.score + STRONG_EVIDENCE
                and len(rival.law.free) == len(best.law.free)
                and rival.law.name != best.law.name):
            yield (f"The data hardly tell {best.law.name} from "
                   f"{rival.law.name}. The two differ beyond the measured "
                   "rates, so measure over a wider range.")
            break
    if best.law.model != "Saramito" and np.isfinite(curve.n1).any():
        yield (f"N1 is left out, as {best.law.name} has no elasticity. For an "
               "elastic model give a table of moduli, or --model Saramito.")


def _about_misfit(fits: list[LawFit]) -> Iterator[str]:
    best = fits[0]
    # A wrong law errs alike at neighboring rates, and noise does not.
    scatter = np.sqrt(np.mean(np.diff(best.residuals)**2) / 2)
    is_systematic = best.misfit > max(0.02, 1.5 * scatter)
    if is_systematic or best.misfit > TOLERANCE:
        had_choice = any(fit.law.model != best.law.model for fit in fits)
        start = (f"No law fits: the best, {best.law.name}," if had_choice
                 else best.law.name[0].upper() + best.law.name[1:])
        yield (f"{start} misses the flow curve by {best.misfit:.1%} (rms), "
               f"where neighboring points scatter by {scatter:.1%}. See the "
               "plot, and fit only the rates that you need with --rate-range.")


def _about_range(fit: LawFit, curve: FlowCurve) -> Iterator[str]:
    c, rate = fit.constants, curve.rate[:1]
    viscosity, = fit.steady_shear(rate)[0]
    loose = [key for key, error in fit.errors.items()
             if error > 0.5 * c[key] or key in fit.at_limit]
    if loose:
        yield (f"The data do not determine {' or '.join(loose)}. Measure over "
               "a wider range of rates, or choose a simpler --model.")
    if (fit.law.model == "Carreau" and laws.VISCOSITY not in loose
            and viscosity < 0.8 * c[laws.VISCOSITY]):
        yield (f"The data do not reach the plateau at {rate[0]:.3g} 1/s, so "
               "Viscosity is an extrapolation. Measure at lower rates.")
    if (laws.YIELD_STRESS in fit.errors and laws.YIELD_STRESS not in loose
            and viscosity * rate[0] > 2 * c[laws.YIELD_STRESS]):
        yield (f"The stress has not levelled off at {rate[0]:.3g} 1/s, so "
               "Yield stress is an extrapolation. Measure at lower rates.")


def about_saramito(fit: LawFit, curve: FlowCurve,
                   sweep: Sweep | None) -> Iterator[str]:
    if laws.SOLVENT not in (*fit.law.free, *fit.law.held):
        yield ("The data do not show the solvent's share of the viscosity. It "
               f"is taken as 1/{1 / laws.DEFAULT_SOLVENT_SHARE:g}, unless you "
               "give --solvent-viscosity.")
    if (np.isfinite(curve.n1).any() and
            misfit(fit.steady_shear(curve.rate)[1], curve.n1) > TOLERANCE):
        yield f"Saramito misses N1 by more than {TOLERANCE:.0%}. See the plot."
    if not sweep:
        return
    if not shows_solvent(sweep):
        yield ("G'' is left out. Below the yield stress, Saramito's grows like "
               "the frequency, and this one does not.")
    if misfit(fit.moduli(sweep.frequency)[0], sweep.storage) > TOLERANCE:
        yield ("Saramito's G' is constant, and misses the data by more than "
               f"{TOLERANCE:.0%}. Keep only a plateau, with --frequency-range.")
