"""The figures of a single run."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from . import rheology, shapes
from .drawing import (GUIDE, draw_cross_section, draw_cylinders, panels,
                      show_at_least)
from .fields import fold
from .results import Array, Results
from .steady import Mean
from .undisturbed import local_shear_rate

FEW = 6  # Up to this many spheres are told apart.


def paths(results: Results, title: str) -> Figure:
    """The centers in the box, and their heights against the way travelled."""
    figure, (to_scale, stretched) = panels(2, row_height=2.6)
    length, _, height = results.size
    first, last = shapes.squared(results, 0), shapes.squared(results, -1)
    for index in range(results.sphere_count):
        color = f"C{index}"
        x, z = results.spheres["x"][:, index], results.spheres["z"][:, index]
        stretched.plot(x, z, color=color, label=f"sphere {index}")
        stretched.plot(x[0], z[0], "o", color=color, fillstyle="none")
        stretched.plot(x[-1], z[-1], "o", color=color)
        # More crossings of the box would only hide each other.
        is_shown = abs(x - x[-1]) <= length
        to_scale.plot(*_wrap(x, np.where(is_shown, z, np.nan), length),
                      color=color)
        x = fold(x, length)
        to_scale.add_patch(Polygon(
            shapes.silhouette(first[index], [0, 2]) + (x[0], z[0]),
            color=color, fill=False, ls=":"))
        to_scale.add_patch(Polygon(
            shapes.silhouette(last[index], [0, 2]) + (x[-1], z[-1]),
            color=color, alpha=0.35))

    draw_cylinders(to_scale, results.channel)
    to_scale.set(xlim=(-length / 2, length / 2), ylim=(-height / 2, height / 2),
                 aspect="equal", ylabel="$z$", title=title)
    to_scale.spines[["top", "bottom"]].set_linewidth(3)
    stretched.set(xlabel="$x$ as travelled (open: start, filled: end)",
                  ylabel="$z$")
    if np.ptp(results.spheres["x"]) < results.radii.min():
        stretched.set_xlim(results.spheres["x"].mean()
                           + length * np.array([-0.5, 0.5]))
    show_at_least(stretched, 0.01 * results.radii.min())
    stretched.legend()
    return figure


def cross_section(results: Results) -> Figure:
    """The paths of the centers in a duct, as they are seen along the flow."""
    figure, (panel,) = panels(1, width=5, row_height=4.2)
    last = shapes.squared(results, -1)
    for index, path in enumerate(results.vectors()[..., 1:].swapaxes(0, 1)):
        color = f"C{index if results.sphere_count <= FEW else 0}"
        panel.plot(*path.T, color=color, lw=1)
        panel.plot(*path[0], "o", color=color, fillstyle="none", ms=3)
        panel.add_patch(Polygon(shapes.silhouette(last[index], [1, 2])
                                + path[-1], color=color, alpha=0.25))
    draw_cross_section(panel, results.channel)
    panel.set_title("Along the duct (open: start, filled: end)")
    return figure


def obstacles(results: Results) -> Figure:
    """The loads on the cylinders, for each unit of their length."""
    figure, axes = panels(3, sharex=True, row_height=1.8)
    table = results.obstacles
    labels = {"fx": "drag", "fz": "lift", "ty": "torque"}
    for panel, (name, label) in zip(axes, labels.items()):
        panel.plot(table["time"], table[name] / results.size[1])
        panel.set(ylabel=f"{label} / length")
    drag = abs(table["fx"]).max() / results.size[1]
    show_at_least(axes[1], 1e-3 * drag)
    show_at_least(axes[2], 1e-3 * drag * results.channel.cylinders[:, 2].max())
    axes[-1].set(xlabel="time")
    return figure


def motion(results: Results) -> Figure:
    """The gap, the angular velocities and the heights against time."""
    count = results.sphere_count
    figure, axes = panels(2 if count == 1 else 3, sharex=True)
    spin, height = axes[-2:]
    if count > 1:
        gap = results.flow["min_gap"] / results.radii.mean()
        axes[0].plot(results.flow["time"], gap, color="black")
        axes[0].set(ylabel="smallest gap / radius",
                    yscale="log" if np.all(gap > 0) else "linear")

    look = {} if count <= FEW else {"color": "C0", "lw": 0.5, "alpha": 0.4}
    lines = spin.plot(results.time, results.spheres["wy"], **look)
    if count == 2:  # They often turn alike, and one line would hide the other.
        lines[1].set_linestyle("--")
    labels = [f"sphere {index}" for index in range(count)]
    if count > FEW:
        lines = spin.plot(results.time, results.spheres["wy"].mean(1), "k")
        labels = ["mean"]
    if (rate := local_shear_rate(results)) is not None and rate.any():
        guides = spin.plot(results.time, rate / 2 if count <= FEW
                           else rate.mean(1) / 2, **GUIDE)
        lines.append(guides[0])
        labels.append("half the local rate, if Newtonian" if results.is_pumped
                      else "half the shear rate")
    spin.legend(lines, labels)
    spin.set(ylabel=r"angular velocity $\omega_y$")

    height.plot(results.time, results.spheres["z"], **look)
    height.set(xlabel="time", ylabel="height $z$")
    show_at_least(height, 0.01 * results.radii.min())
    return figure


def alignment(results: Results) -> Figure:
    """The last state from above, over two periods, and y against time."""
    figure, (above, lateral) = panels(2, row_height=2.2)
    length, width, _ = results.size
    last = shapes.squared(results, -1)
    sides = [0] if results.channel.is_duct else [-1, 0, 1]
    if results.channel.is_duct:
        above.spines[["top", "bottom"]].set_linewidth(3)
    for index, (x, y, _) in enumerate(results.vectors()[-1]):
        for period, side in product(range(-1, 3), sides):
            above.add_patch(Polygon(
                shapes.silhouette(last[index], [0, 1])
                + (x % length + period * length,
                   y + (side - round(y / width)) * width),
                color=f"C{index}", lw=0))
    above.set(xlim=(0, 2 * length), ylim=(-width / 2, width / 2),
              aspect="equal", xlabel="$x$", ylabel="$y$",
              title=f"From above, at $t$ = {results.time[-1]:.4g}")

    for index, y in enumerate(results.spheres["y"].T):
        # Mirror images move alike, and one line would hide the other.
        lateral.plot(results.time, y, ls="--" if index > 1 else "-")
    lateral.set(xlabel="time", ylabel="$y$")
    show_at_least(lateral, 0.01 * results.radii.min())
    return figure


def orbits(results: Results) -> Figure:
    """The ellipsoids' directors along the vorticity, and against time."""
    figure, (orbit, history) = panels(1, 2, row_height=3.2)
    p = shapes.directors(results)[:, np.ptp(results.semi_axes, 1) > 0]
    is_few = p.shape[1] <= FEW

    orbit.plot(*shapes.silhouette(np.eye(3), [0, 2]).T, **GUIDE)
    orbit.plot(p[..., 0], p[..., 2], lw=0.8 if is_few else 0.2)
    orbit.plot(p[-1, :, 0], p[-1, :, 2], "ko", ms=4)
    orbit.set(aspect="equal", xlabel="$p_x$ (dot: end)", ylabel="$p_z$",
              title="The body's axis, seen along $y$")

    for axis, name in enumerate(["flow", "vorticity", "gradient"]):
        history.plot(results.time, (p[..., axis]**2).mean(1), label=name, lw=1)
    history.set(xlabel="time", ylim=(-0.02, 1.02),
                ylabel="$p_i^2$" if p.shape[1] == 1 else "mean of $p_i^2$")
    history.legend()
    return figure


def drift(results: Results) -> Figure:
    """The velocities across the flow, as in settling and migration."""
    figure, axes = panels(2, sharex=True)
    for panel, axis in zip(axes, "yz"):
        panel.plot(results.time, results.spheres[f"v{axis}"])
        panel.set(ylabel=f"velocity $v_{axis}$")
    axes[-1].set(xlabel="time")
    span = max(np.ptp(results.spheres[name]) for name in ("vy", "vz"))
    for panel in axes:
        show_at_least(panel, 0.1 * float(span))
    return figure


def stresses(results: Results) -> Figure:
    """The stresses against time, and the response to a pump or a set stress."""
    flow = results.flow
    responses = ["shear_rate"] * results.has_set_stress
    if results.is_pumped:
        responses.append("pressure_gradient" if "pressure_gradient" in flow
                         else "flow_rate")
    figure, axes = panels(2 + len(responses), sharex=True)
    axes[0].plot(flow["time"], flow["shear_stress"], label="volume average")
    axes[0].plot(flow["time"], flow["wall_stress"], "--", label="at the walls")
    axes[0].set(ylabel=r"shear stress $\sigma_{xz}$")
    axes[1].plot(flow["time"], flow["n1"], label="$N_1$")
    axes[1].plot(flow["time"], flow["n2"], label="$N_2$")
    axes[1].set(ylabel="normal stress differences")
    scale = max(abs(flow[name]).max() for name in ("shear_stress", "n1"))
    for panel in axes[:2]:
        panel.legend()
        show_at_least(panel, 1e-3 * scale)
    for panel, name in zip(axes[2:], responses):
        panel.plot(flow["time"], flow[name])
        panel.set(ylabel=name.replace("_", " "))
        show_at_least(panel, 1e-3 * abs(flow[name]).max())
    axes[-1].set(xlabel="time")
    return figure


def viscosity(results: Results, relative: Array, label: str,
              mean: Mean = Mean()) -> Figure:
    figure, (panel,) = panels(1, row_height=3.2)
    fraction = rheology.volume_fraction(results)
    panel.plot(results.flow["time"], relative, label="this run")
    panel.axhline(1 + 2.5 * fraction, **GUIDE,
                  label=rf"Einstein: $1 + 2.5\phi$, $\phi$ = {fraction:.3g}")
    if np.isfinite(mean.value):
        panel.hlines(mean.value, mean.start, results.flow["time"][-1], "black",
                     lw=1, zorder=3, label=f"steady mean: {mean}")
    panel.set(xlabel="time", ylabel=label)
    panel.legend()
    return figure


def moduli(results: Results, fit: rheology.Moduli) -> Figure:
    """Both Lissajous loops beside their first harmonic, and the higher ones."""
    figure, (elastic, viscous, spectrum) = panels(1, 3, width=11,
                                                  row_height=3.4)
    flow = results.flow
    late = flow["time"] >= fit.start
    strain = flow["strain"][late]
    swing = strain - (strain.max() + strain.min()) / 2
    linear = (fit.storage * swing
              + fit.loss * flow["shear_rate"][late] / fit.frequency)
    for panel, name in (elastic, "strain"), (viscous, "shear_rate"):
        panel.plot(flow[name], flow["shear_stress"], color="0.75", lw=0.8,
                   label="start-up")
        panel.plot(flow[name][late], flow["shear_stress"][late],
                   label="this run")
        panel.plot(flow[name][late], linear, "k--", lw=1, label="linear")
        panel.set(xlabel=name.replace("_", " "),
                  ylabel=r"shear stress $\sigma_{xz}$")
    elastic.legend(fontsize=8)

    response = "shear rate" if results.has_set_stress else "stress"
    spectrum.bar(range(1, len(fit.harmonics) + 1), fit.harmonics)
    spectrum.set(yscale="log", ylim=(1e-5, 2), xlabel="harmonic",
                 ylabel=f"{response}'s harmonic / first")
    figure.suptitle(f"$G'$ = {fit.storage:.4g}, $G''$ = {fit.loss:.4g} at "
                    f"frequency {fit.frequency:.4g}, and $I_3/I_1$ = "
                    f"{fit.harmonics[2]:.2g}")
    return figure


def concentration(results: Results) -> Figure:
    """The solid fraction across the gap, at the start and later."""
    figure, (panel,) = panels(1, width=5, row_height=4)
    half = results.size[2] / 2
    edges = np.linspace(-half, half, 101)
    middles = (edges[1:] + edges[:-1]) / 2
    profiles = rheology.concentration(results, edges)
    panel.plot(profiles[0], middles, color="0.6", label="at the start")
    panel.plot(rheology.late_mean(results.time, profiles, results.last_change),
               middles, label="second half of the run")
    panel.axvline(rheology.volume_fraction(results), **GUIDE, label="mean")
    panel.set(xlabel="solid fraction", ylabel="$z$", ylim=(-half, half))
    panel.legend()
    return figure


def _wrap(x: Array, z: Array, length: float) -> tuple[Array, Array]:
    """Fold a path into the box, with a break wherever it crosses a face."""
    image = np.round(x / length)
    breaks = np.flatnonzero(np.diff(image)) + 1
    return (np.insert(x - image * length, breaks, np.nan),
            np.insert(z, breaks, np.nan))
