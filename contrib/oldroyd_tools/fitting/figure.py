"""The fit over the data, with the ratio of the two below."""

from collections.abc import Callable, Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..drawing import GUIDE, panels
from ..results import Array
from .measurements import FlowCurve, Sweep
from .models import Fluid
from .regression import LawFit, best_of_each, shows_solvent

# Two quantities against the frequency or the rate.
Response = Callable[[Array], tuple[Array, Array]]


def draw(fluid: Fluid, sweep: Sweep, curve: FlowCurve | None) -> Figure:
    count = fluid.spectrum.times.size
    figure, columns = _columns(
        2 if curve else 1,
        f"{fluid.model.name} with {count} mode{'s' * (count > 1)}")
    _draw_sweep(columns[0], fluid.spectrum.moduli, sweep, fluid.spectrum.times)
    if curve:
        _draw_flow(columns[1], fluid.steady_shear, curve)
    return figure


def draw_laws(fits: list[LawFit], sweep: Sweep | None,
              curve: FlowCurve) -> Figure:
    """`fits` has the chosen one first."""
    best = fits[0]
    figure, (left, right) = _columns(2, f"Fitted law: {best.law.name}")
    if sweep:
        _draw_sweep(left, best.moduli, sweep)
        if not shows_solvent(sweep):  # Then G'' is not fitted, and far off.
            storage, _ = best.moduli(sweep.frequency)
            reach = 1 + 120 * np.nanmax(abs(sweep.storage / storage - 1))
            left[1].set_ylim(-reach, reach)
    else:
        _draw_stresses(left, best_of_each(fits), curve)
    _draw_flow(right, best.steady_shear, curve)
    return figure


def _columns(count: int, title: str) -> tuple[Figure, list[list[Axes]]]:
    figure, axes = panels(2, count, width=2 + 4.5 * count, row_height=3)
    figure.suptitle(title)
    return figure, [axes[i::count] for i in range(count)]


def _draw_sweep(axes: list[Axes], moduli: Response, sweep: Sweep,
                times: Iterable[float] = ()) -> None:
    w = _fine(sweep.frequency)
    for name, measured, fitted in zip(("G′", "G″"), (sweep.storage, sweep.loss),
                                      moduli(w)):
        _compare(axes, name, sweep.frequency, measured, w, fitted)
    for i, time in enumerate(times):
        axes[0].axvline(1 / time, label=None if i else "1/λ", **GUIDE)
    _finish(axes, "angular frequency (rad/s)", "modulus (Pa)")


def _draw_flow(axes: list[Axes], steady_shear: Response,
               curve: FlowCurve) -> None:
    rate = _fine(curve.rate)
    viscosity, n1 = steady_shear(rate)
    _compare(axes, "viscosity", curve.rate, curve.viscosity, rate, viscosity)
    label = "viscosity (Pa s)"
    if np.isfinite(curve.n1).any() and n1.any():
        _compare(axes, "N1", curve.rate, curve.n1, rate, n1)
        label += ", N1 (Pa)"
    _finish(axes, "shear rate (1/s)", label)


def _draw_stresses(axes: list[Axes], fits: list[LawFit],
                   curve: FlowCurve) -> None:
    """The laws go on beyond the data, to show how much the choice matters."""
    above, below = axes
    rate = np.geomspace(curve.rate[0] / 10, curve.rate[-1] * 10, 200)
    for fit, dashes in zip(fits, ("-", "--", "-.", ":")):
        style = {"linestyle": dashes, "linewidth": 1.2}
        above.loglog(rate, rate * fit.steady_shear(rate)[0],
                     label=fit.law.name, **style)
        ratio = curve.viscosity / fit.steady_shear(curve.rate)[0]
        below.semilogx(curve.rate, 100 * (ratio - 1), **style)
    above.loglog(curve.rate, curve.rate * curve.viscosity, "ko", markersize=4,
                 fillstyle="none")
    _finish(axes, "shear rate (1/s)", "shear stress (Pa)")


def _fine(x: Array) -> Array:
    return np.union1d(x, np.geomspace(x[0], x[-1], 200))


def _compare(axes: list[Axes], name: str, x: Array, measured: Array,
             fine: Array, fitted: Array) -> None:
    above, below = axes
    line, = above.loglog(fine, fitted, linewidth=1.2)
    points = {"color": line.get_color(), "markersize": 4, "fillstyle": "none"}
    above.loglog(x, measured, "o", label=name, **points)
    below.semilogx(x, 100 * (measured / np.interp(x, fine, fitted) - 1), "o",
                   **points)


def _finish(axes: list[Axes], x_label: str, y_label: str) -> None:
    above, below = axes
    above.set_ylabel(y_label)
    above.legend()
    below.axhline(0, **GUIDE)
    below.set(xlabel=x_label, ylabel="data above the fit (%)",
              xlim=above.get_xlim())
