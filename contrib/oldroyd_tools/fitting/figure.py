"""The fit over the data, with the ratio of the two below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..drawing import GUIDE, panels
from ..results import Array
from .measurements import FlowCurve, Sweep
from .models import Fluid


def draw(fluid: Fluid, sweep: Sweep, curve: FlowCurve | None) -> Figure:
    columns = 2 if curve else 1
    figure, axes = panels(2, columns, width=2 + 4.5 * columns, row_height=3)
    count = fluid.spectrum.times.size
    figure.suptitle(f"{fluid.model.name} with {count} mode{'s' * (count > 1)}")
    _draw_sweep(axes[::columns], fluid, sweep)
    if curve:
        _draw_flow(axes[1::2], fluid, curve)
    return figure


def _draw_sweep(axes: list[Axes], fluid: Fluid, sweep: Sweep) -> None:
    w = _fine(sweep.frequency)
    for name, measured, fitted in zip(("G′", "G″"), (sweep.storage, sweep.loss),
                                      fluid.spectrum.moduli(w)):
        _compare(axes, name, sweep.frequency, measured, w, fitted)
    for i, time in enumerate(fluid.spectrum.times):
        axes[0].axvline(1 / time, label=None if i else "1/λ", **GUIDE)
    _finish(axes, "angular frequency (rad/s)", "modulus (Pa)")


def _draw_flow(axes: list[Axes], fluid: Fluid, curve: FlowCurve) -> None:
    rate = _fine(curve.rate)
    viscosity, n1 = fluid.steady_shear(rate)
    _compare(axes, "viscosity", curve.rate, curve.viscosity, rate, viscosity)
    label = "viscosity (Pa s)"
    if np.isfinite(curve.n1).any():
        _compare(axes, "N1", curve.rate, curve.n1, rate, n1)
        label += ", N1 (Pa)"
    _finish(axes, "shear rate (1/s)", label)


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
