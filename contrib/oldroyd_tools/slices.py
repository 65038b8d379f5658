"""A figure of the fields in a plane, with streamlines in a body's frame."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from matplotlib.path import Path as Outline
from numpy.typing import NDArray

from . import shapes
from .drawing import panels
from .fields import field_names, fold, nearest_fields, periods, read_grid
from .launch import UserError
from .results import Array, Results, Table

Mask = NDArray[np.bool_]

PLANES = {"xz": (0, 2), "xy": (0, 1), "yz": (1, 2)}  # Across, and up.
DRAWN = ["velocity", "pressure", "polymer_stress", "viscosity", "yielded"]

# The few nodes in a narrow gap would take up the whole color scale.
PERCENTILES = 0.2, 99.8

# The inches beside a panel for its labels and its color bar. With less, the
# layout of Matplotlib lets them run off the figure.
LABELS_WIDTH = 1.6


@dataclass(frozen=True)
class View:
    """What to show. What is None is chosen to suit the run."""

    plane: str = "xz"
    body: int | None = None  # Whose center and velocity the view follows.
    time: float | None = None
    crop: list[float] | None = None  # Left, right, bottom and top.


@dataclass(frozen=True)
class Slice:
    """The fields in a window of a plane, by [up, across]."""

    title: str
    across: Array
    up: Array
    fields: Table  # The velocity is that in the frame.
    clearance: Array  # To the nearest wall or cylinder, negative within it.
    outlines: list[Array]  # Of the bodies' sections.

    @property
    def is_fluid(self) -> Mask:
        nodes = np.stack(np.meshgrid(self.across, self.up), -1).reshape(-1, 2)
        is_fluid = self.clearance.ravel() > -1e-6 * np.ptp(self.up)
        for outline in self.outlines:
            is_fluid &= ~Outline(outline).contains_points(nodes)
        return is_fluid.reshape(self.clearance.shape)


def take_slice(results: Results, view: View) -> Slice:
    time, file = nearest_fields(results, view.time)
    axes = PLANES[view.plane]
    normal = 3 - sum(axes)
    center, velocity, frame = _frame(results, view.body, time)
    names = [name for name in field_names(file) if name in DRAWN]
    grid = read_grid(results, file, names, (normal, center[normal]))

    cell, place = results.cell_size, float(grid.axes[normal][0])
    indices, positions = [np.zeros(1, int)] * 3, [np.array([place])] * 3
    for n, axis in enumerate(axes):
        nodes, period = grid.axes[axis], periods(results)[axis]
        ends = (center[axis] + period * np.array([-0.5, 0.5]) if period
                else nodes[[0, -1]])
        if view.crop:
            ends = np.clip(view.crop[2 * n:2 * n + 2], ends[0] - period,
                           ends[1] + period)
        first, last = np.rint((ends - nodes[0]) / cell).astype(int)
        if last - first < 2:
            raise UserError(
                "--crop leaves nothing to show. Give LEFT RIGHT BOTTOM TOP, "
                f"with {'xyz'[axis]} from {nodes[0]:g} to {nodes[-1]:g}.")
        steps = np.arange(first, last + 1)
        indices[axis] = steps % (nodes.size - 1) if period else steps
        positions[axis] = nodes[0] + cell * steps

    def cut(field: Array) -> Array:
        return field.squeeze(normal).swapaxes(0, 1)

    fields = {name: cut(field[np.ix_(*indices)]).astype(float)
              for name, field in grid.fields.items()}
    fields["velocity"] -= velocity
    return Slice(
        f"$t$ = {time:.6g}, ${'xyz'[normal]}$ = {place:.4g}, in {frame}",
        positions[axes[0]], positions[axes[1]], fields,
        cut(_clearance(results, *np.meshgrid(*positions, indexing="ij"))),
        list(_sections(results, time, axes, place)))


def draw(results: Results, view: View) -> Figure:
    piece = take_slice(results, view)
    is_fluid = piece.is_fluid
    if not is_fluid.any():
        raise UserError("There is no fluid in that view. Widen --crop.")
    layers = list(_layers(piece.fields, is_fluid))

    aspect = float(np.ptp(piece.up) / np.ptp(piece.across))
    columns = 1 if aspect < 0.6 else 2 if len(layers) in (2, 4) else 3
    width = 8 if columns == 1 else 4.8 * columns
    height = aspect * (width / columns - LABELS_WIDTH)
    figure, axes = panels(-(-len(layers) // columns), columns, width=width,
                          row_height=min(max(height, 1), 6) + 0.6)
    for panel, (label, values, look) in zip(axes, layers):
        _draw_field(panel, piece, values, look)
        panel.set_title(label, fontsize=10)
        panel.set(xlabel=f"${view.plane[0]}$", ylabel=f"${view.plane[1]}$")
        if "z" in view.plane and not results.channel.is_duct:
            for side, z in ("bottom", piece.up[0]), ("top", piece.up[-1]):
                if abs(z) > (results.size[2] - results.cell_size) / 2:
                    panel.spines[side].set_linewidth(3)
    for panel in axes[len(layers):]:
        panel.remove()

    # A line ends where there is no velocity.
    u, v = (np.where(is_fluid, piece.fields["velocity"][..., axis], 0)
            for axis in PLANES[view.plane])
    # Round-off has no direction.
    if np.hypot(u, v).max() > 1e-5 * layers[0][1].max():
        axes[0].streamplot(piece.across, piece.up, u, v, color="white",
                           density=1.4, linewidth=0.6, arrowsize=0.7)
    figure.suptitle(piece.title)
    return figure


def _frame(results: Results, body: int | None,
           time: float) -> tuple[Array, Array, str]:
    """The center of the view within the box, its velocity, and its name."""
    count = results.sphere_count
    if body is None and count == 0:
        return np.zeros(3), np.zeros(3), "the frame of the box"
    if not 0 <= (body := body or 0) < count:
        raise UserError(f"--body: the run has {count} bodies, which count "
                        "from 0.")
    step = results.step_at(time)
    return (fold(results.vectors()[step, body], periods(results)),
            results.vectors("v")[step, body], f"the frame of body {body}")


def _clearance(results: Results, x: Array, y: Array, z: Array) -> Array:
    channel = results.channel
    return np.min([channel.clearance(np.stack([y, z], -1)), *(
        np.hypot(fold(x - along, channel.size[0]), z - height) - radius
        for along, height, radius in channel.cylinders)], axis=0)


def _sections(results: Results, time: float, axes: tuple[int, int],
              place: float) -> Iterator[Array]:
    """The outline of each body that the plane cuts, and of its near images."""
    if results.sphere_count == 0:
        return
    step = results.step_at(time)
    order = [axes[0], 3 - sum(axes), axes[1]]  # As x, y and z in a section.
    lengths = periods(results)[order]
    centers = fold(results.vectors()[step][:, order] - [0, place, 0], lengths)
    images = set(product(*np.outer(lengths[::2], [-1, 0, 1])))
    for center, body in zip(centers, shapes.squared(results, step)):
        outline = shapes.section(body[np.ix_(order, order)], -center[1])
        if outline is not None:
            yield from (outline + center[::2] + image for image in images)


def _layers(fields: Table,
            is_fluid: Mask) -> Iterator[tuple[str, Array, dict[str, Any]]]:
    """Each panel's label, its values and their colors."""
    def scale(values: Array) -> Array:
        return np.percentile(values[is_fluid], PERCENTILES)

    speed = np.linalg.norm(fields["velocity"], axis=-1)
    yield "speed and streamlines", speed, {
        "cmap": "viridis", "norm": Normalize(0, scale(speed)[1] or 1)}

    pressure = fields["pressure"] - np.median(fields["pressure"][is_fluid])
    top = abs(scale(pressure)).max() or 1
    yield "pressure, from its median", pressure, {
        "cmap": "RdBu_r", "norm": Normalize(-top, top)}

    if (stress := fields.get("polymer_stress", np.zeros(1))).any():
        trace = stress.trace(0, 2, 3)
        yield "trace of the polymer's stress", trace, {
            "cmap": "magma", "norm": Normalize(*scale(trace))}

    if "viscosity" in fields:
        # Unyielded fluid has no finite viscosity.
        viscosity = fields["viscosity"]
        is_known = np.isfinite(viscosity) & (viscosity > 0)
        known = viscosity[is_known & is_fluid]
        low, high = np.percentile(known, PERCENTILES) if known.size else (1, 1)
        kind = LogNorm if high > 10 * low else Normalize
        yield "viscosity", np.where(is_known, viscosity, high), {
            "cmap": "cividis", "norm": kind(low, high)}

    if "yielded" in fields:
        yield "yielded (1) or not (0)", fields["yielded"], {
            "cmap": "Blues_r", "norm": Normalize(0, 1)}


def _draw_field(panel: Axes, piece: Slice, values: Array,
                look: dict[str, Any]) -> None:
    across, up = piece.across, piece.up
    # The samples lie on nodes, so the image juts out by half a cell.
    jut = (up[1] - up[0]) / 2
    image = panel.imshow(values, origin="lower", interpolation="bilinear",
                         extent=(across[0] - jut, across[-1] + jut,
                                 up[0] - jut, up[-1] + jut), **look)
    panel.figure.colorbar(image, cax=panel.inset_axes([1.02, 0, 0.025, 1]))
    if piece.clearance.min() < -jut / 10:
        panel.contourf(across, up, piece.clearance,
                       [piece.clearance.min(), -jut / 100], colors="0.55",
                       zorder=3)
    for outline in piece.outlines:
        panel.add_patch(Polygon(outline, facecolor="0.85", edgecolor="0.2",
                                lw=0.6, zorder=3))
    panel.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    panel.grid(False)
