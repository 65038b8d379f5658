"""The figure of one point, which shows what its means rest on."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from .. import rheology, run_figures, viscometry
from ..drawing import GUIDE, panels, show_at_least
from ..steady import Mean, mean_since
from .pairs import PairDistribution, pair_distribution
from .points import Point

LEFT_OUT = {"color": "0.9", "linewidth": 0, "zorder": 0}


def draw(point: Point, wall_layer: float) -> Figure:
    runs = [each.run for each in point.measurements]
    if moduli := rheology.moduli_of(runs[0]):
        return run_figures.moduli(runs[0], moduli)

    start = point.readings.get("viscosity", Mean()).start
    has_structure = runs[0].sphere_count > 0 and math.isfinite(start)
    figure, axes = panels(3 if has_structure else 1, 2, width=9, row_height=3)
    _draw_history(axes[:2], point, start)
    if has_structure:
        core = viscometry.core_height(runs[0], wall_layer)
        _draw_profiles(axes[2:4], point, start, core)
        if pairs := pair_distribution(runs, start, core or math.inf):
            _draw_pairs(axes[4:], pairs)
        else:
            for panel in axes[4:]:
                panel.remove()
    return figure


def _draw_history(axes: list[Axes], point: Point, start: float) -> None:
    response, normal = axes
    for each in point.measurements:
        flow = each.run.flow
        name = "shear_rate" if each.run.has_set_stress else "shear_stress"
        response.plot(flow["time"], flow[name], color="C0", lw=0.7)
        for n in 1, 2:
            normal.plot(flow["time"], flow[f"n{n}"], color=f"C{n}", lw=0.7)
    normal.legend(["$N_1$", "$N_2$"])
    response.set(ylabel=name.replace("_", " "))
    normal.set(ylabel="normal stress differences")
    show_at_least(response, 1e-3 * abs(flow[name]).max())
    show_at_least(normal, 1e-3 * abs(flow["shear_stress"]).max())
    for panel in axes:
        panel.set(xlabel="time (gray: the start-up)")
        if math.isfinite(start):
            panel.axvspan(0, start, **LEFT_OUT)


def _draw_profiles(axes: list[Axes], point: Point, start: float,
                   core: float) -> None:
    fraction, velocity = axes
    for each in point.measurements:
        profiles = each.run.profiles
        time, z = profiles["time"][:, 0], profiles["z"][0]
        solid, speed = (mean_since(time, profiles[name], start)
                        for name in ("volume_fraction", "velocity"))
        fraction.plot(z, solid, color="C0", lw=1)
        velocity.plot(z, speed - np.interp(z, z[[0, -1]], speed[[0, -1]]),
                      color="C0", lw=1)
    fraction.axhline(point.volume_fraction, **GUIDE)
    fraction.set(ylabel="volume fraction")
    velocity.set(ylabel="velocity less that of uniform shear")
    for panel in axes:
        panel.set(xlabel="$z$ (gray: outside the core)", xlim=z[[0, -1]])
        panel.axvspan(z[0], -core, **LEFT_OUT)
        panel.axvspan(core, z[-1], **LEFT_OUT)


def _draw_pairs(axes: list[Axes], pairs: PairDistribution) -> None:
    plane, radial = axes
    top = max(2, float(np.nanpercentile(pairs.in_plane, 99.5)))
    image = plane.imshow(pairs.in_plane.T, origin="lower",
                         extent=pairs.edges[[0, -1, 0, -1]],
                         cmap="RdBu_r", norm=TwoSlopeNorm(1, 0, top))
    plane.figure.colorbar(image, ax=plane, extend="max",
                          label="pair distribution in the shear plane")
    plane.set(aspect="equal", xlabel=r"$\Delta x$ / diameter",
              ylabel=r"$\Delta z$ / diameter")
    plane.grid(False)
    radial.plot(pairs.distances, pairs.radial)
    radial.axhline(1, **GUIDE)
    radial.set(xlabel="distance / diameter", ylabel="pair distribution $g(r)$")
