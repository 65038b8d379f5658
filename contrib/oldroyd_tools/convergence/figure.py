"""The runs of a study, drawn over each other."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..drawing import panels, show_at_least
from ..results import Array, Results
from ..run_figures import FEW
from .study import Study

LOOKS: list[dict[str, Any]] = [
    {"color": "C1", "lw": 1}, {"color": "C0", "lw": 1},
    {"color": "black", "lw": 1.4}, {"color": "C2", "lw": 1.4, "ls": ":"}]
STRESSES = {"shear_stress": r"shear stress $\sigma_{xz}$", "n1": "$N_1$"}


def draw(study: Study) -> Figure:
    """The paths and spins of the first few spheres, and the stresses."""
    finest = study.runs[2]
    count = finest.sphere_count
    columns = dict(STRESSES)
    if study.plan.settings["Flow/Pressure gradient"] != "0":
        columns = {"flow_rate": "flow rate", "n1": STRESSES["n1"]}
    figure, axes = panels(3 if count else 1, 2, width=10, row_height=2.8)

    for run, look in zip(study.runs, LOOKS):
        look = look | ({} if study.plan.end_time else {"marker": "o"})
        if count:
            _draw_spheres(axes, run, look)
        for panel, (name, label) in zip(axes[-2:], columns.items()):
            panel.plot(run.flow["time"], run.flow[name], **look,
                       label=run.directory.name)
            panel.set(xlabel="time", ylabel=label)

    scale = max(float(abs(finest.flow[name]).max()) for name in columns)
    for panel in axes[-2:]:
        show_at_least(panel, 1e-3 * scale)
    for panel in axes[:-2][:3]:
        show_at_least(panel, 1e-4 * finest.radii.min())
    if count:
        show_at_least(axes[3], 1e-3 * abs(finest.flow["shear_rate"]).max())
        axes[0].locator_params(axis="x", nbins=6)
    if count > FEW:
        figure.suptitle(f"The first {FEW} of {count} spheres")
    axes[-1].legend()
    return figure


def _draw_spheres(axes: list[Axes], run: Results, look: dict[str, Any]) -> None:
    def column(name: str) -> Array:
        return run.spheres[name][:, :FEW]

    x, y, z = map(column, "xyz")
    time = run.time[:, np.newaxis]
    curves = [(x, z, "$x$ (dot: end)", "$z$"),
              (time, z - z[0], "time", "displacement along $z$"),
              (time, y - y[0], "time", "displacement along $y$"),
              (time, column("wy"), "time", r"angular velocity $\omega_y$")]
    for panel, (across, up, xlabel, ylabel) in zip(axes, curves):
        panel.plot(across, up, **look)
        panel.set(xlabel=xlabel, ylabel=ylabel)
    axes[0].plot(x[-1], z[-1], ".", color=look["color"])
    # A sphere that stays in place must not fill the panel with round-off.
    if np.ptp(x) < 1e-4 * run.radii.min():
        axes[0].set_xlim(x.mean() + run.radii.min() * np.array([-1, 1]))
