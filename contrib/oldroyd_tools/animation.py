"""A small GIF of the spheres, with the polymer stress in a plane."""

import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Polygon
from PIL import Image

from . import shapes
from .drawing import draw_cylinders, panels, render
from .fields import fold, list_fields, read_stress_trace
from .launch import UserError
from .results import Array, Results

MAX_FRAMES = 120
FRAME_MILLISECONDS = 100

# More shades of the stress look smoother, and make a larger file.
COLORS = matplotlib.colormaps["magma"].resampled(32)
GRAYS = 16  # For the spheres and the lettering.


class Window(NamedTuple):
    """The part of the x-z plane that is shown."""

    left: float
    right: float
    bottom: float
    top: float


def animate(results: Results, path: Path, crop: list[float] | None = None,
            times: list[float] | None = None) -> None:
    """Show the Window `crop` between the two `times`, or else everything."""
    window = _choose_window(results, crop)
    planes = {time: read_stress_trace(results, file, _plane_at(results, time))
              for time, file in _choose_fields(results, times)}
    _write_gif(_draw_frames(results, planes, window), path)


def _choose_window(results: Results, crop: list[float] | None) -> Window:
    x, _, z = results.size / 2
    left, right, bottom, top = crop or (-x, x, -z, z)
    window = Window(max(left, -x), min(right, x), max(bottom, -z), min(top, z))
    if not (window.right - window.left > results.cell_size
            and window.top - window.bottom > results.cell_size):
        raise UserError(
            "--crop leaves nothing to show. Give LEFT RIGHT BOTTOM TOP within "
            f"the box, which is {-x:g} {x:g} {-z:g} {z:g}.")
    return window


def _choose_fields(results: Results,
                   times: list[float] | None) -> list[tuple[float, Path]]:
    fields = list_fields(results)
    if len(fields) < 2:
        raise UserError(
            "An animation needs fields at several times. Run again with, say, "
            '--set "Output/Field interval=0.5".')
    start, end = fields[0][0], fields[-1][0]
    first, last = times or (start, end)
    round_off = 1e-9 * end
    fields = [(time, file) for time, file in fields
              if first - round_off <= time <= last + round_off]
    if len(fields) < 2:
        raise UserError("--times leaves fewer than two frames. The run has "
                        f"fields from t = {start:.15g} to {end:.15g}.")
    return fields[::math.ceil(len(fields) / MAX_FRAMES)]


def _draw_frames(results: Results, planes: dict[float, Array],
                 window: Window) -> Iterator[Image.Image]:
    image = _draw_stress(results, np.array(list(planes.values())), window)
    panel = image.axes
    # Enough digits to tell one frame from the next.
    digits = max(4, 2 + int(np.log10(max(planes) / min(np.diff([*planes])))))
    for time, plane in planes.items():
        image.set_data(plane)
        panel.set_title(f"t = {time:.{digits}g}", loc="left")
        for artist in [*panel.patches, *panel.lines]:
            artist.remove()
        draw_cylinders(panel, results.channel)
        _draw_spheres(panel, results, time)
        yield render(panel.figure)
        panel.figure.set_layout_engine("none")  # Or the frames would wobble.


def _draw_stress(results: Results, planes: Array, window: Window) -> AxesImage:
    """A new figure, whose color scale suits all `planes`[frame, z, x]."""
    left, right, bottom, top = window
    height = np.clip(4.7 * (top - bottom) / (right - left), 1.8, 4)
    figure, (panel,) = panels(1, width=5.6, row_height=height)

    length, _, gap = results.size
    x = np.linspace(-length / 2, length / 2, planes.shape[2])
    z = np.linspace(-gap / 2, gap / 2, planes.shape[1])
    shown = np.outer((bottom <= z) & (z <= top), (left <= x) & (x <= right))
    # The few nodes in a narrow gap would take up the whole color scale.
    low, high = np.percentile(planes[:, shown], [0.05, 99.9])

    # The samples lie on nodes, so the image juts out by half a cell.
    jut = results.cell_size / 2
    image = panel.imshow(
        planes[0], origin="lower", cmap=COLORS, vmin=low, vmax=high,
        extent=(x[0] - jut, x[-1] + jut, z[0] - jut, z[-1] + jut),
        interpolation="bilinear")
    panel.set(xlim=(left, right), ylim=(bottom, top), xticks=[], yticks=[])
    figure.colorbar(image, cax=panel.inset_axes([1.02, 0, 0.025, 1]),
                    extend="max", label="trace of polymer stress")
    return image


def _plane_at(results: Results, time: float) -> float:
    """The y of the plane through one sphere or between two, and else 0."""
    if results.sphere_count not in (1, 2):
        return 0.0
    y = results.spheres["y"][results.step_at(time)]
    return float(y[0] + fold(y - y[0], results.size[1]).mean())


def _draw_spheres(panel: Axes, results: Results, time: float) -> None:
    """Each body's section, with a spoke that shows its turning about y.

    An ellipsoid has its silhouette too, and its spoke is its director.
    """
    if results.sphere_count == 0:
        return
    step = results.step_at(time)
    state = {name: column[step] for name, column in results.spheres.items()}
    length, width, _ = results.size
    x = fold(state["x"], length)
    depth = fold(state["y"] - _plane_at(results, time), width)
    angle = 2 * np.arctan2(state["qy"], state["qw"])
    bodies = shapes.squared(results, step)
    tips = shapes.directors(results)[step] if results.has_ellipsoids else None

    for i, shift in product(range(results.sphere_count), (-length, 0, length)):
        if (cut := shapes.section(bodies[i], -depth[i])) is None:
            continue
        center = np.array([x[i] + shift, state["z"][i]])
        panel.add_patch(Polygon(center + cut, color="white", lw=0))
        spoke = np.ptp(cut[:, 0]) / 2 * np.array([np.sin(angle[i]),
                                                  np.cos(angle[i])])
        if tips is not None and np.ptp(results.semi_axes[i]) > 0:
            panel.add_patch(Polygon(
                center + shapes.silhouette(bodies[i], [0, 2]), fill=False,
                color="white", lw=1))
            spoke = np.sqrt(tips[i] @ bodies[i] @ tips[i]) * tips[i, ::2]
        panel.plot(*np.transpose([center, center + 0.9 * spoke]), color="0.3",
                   lw=1)


def _write_gif(frames: Iterator[Image.Image], path: Path) -> None:
    """One palette and no dithering keep the file small and free of flicker."""
    shades = COLORS(np.arange(COLORS.N), bytes=True)[:, :3]
    grays = np.linspace([0, 0, 0], [255, 255, 255], GRAYS, dtype=np.uint8)
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.vstack([shades, grays]).tobytes())
    first, *rest = (frame.quantize(palette=palette, dither=Image.NONE)
                    for frame in frames)
    first.save(path, save_all=True, append_images=rest, loop=0,
               duration=FRAME_MILLISECONDS)
