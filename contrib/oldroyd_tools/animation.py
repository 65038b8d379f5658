"""A small GIF of the spheres, with the polymer stress in a plane."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D
from PIL import Image

from .drawing import panels, render
from .fields import list_fields, read_stress_trace
from .launch import UserError
from .results import Array, Results

MAX_FRAMES = 120
FRAME_MILLISECONDS = 100


def animate(results: Results, path: Path) -> None:
    fields = list_fields(results)
    if len(fields) < 2:
        raise UserError(
            "An animation needs fields at several times. Run again with, say, "
            '--set "Output/Field interval=0.5".')
    fields = fields[::-(-len(fields) // MAX_FRAMES)]
    planes = [read_stress_trace(results, file, _plane_at(results, time))
              for time, file in fields]

    length, _, height = results.size
    figure, (panel,) = panels(
        1, width=6.4, row_height=min(5.2 * height / length, 5) + 0.2)
    # The samples lie on nodes, so the image juts out by half a cell.
    jut = height / (len(planes[0]) - 1)
    x, z = (length + jut) / 2, (height + jut) / 2
    # The few nodes in a narrow gap would take up the whole color scale.
    low, high = np.percentile(planes, [0.05, 99.95])
    image = panel.imshow(planes[0], origin="lower", extent=(-x, x, -z, z),
                         cmap="magma", interpolation="bilinear",
                         vmin=low, vmax=high)
    panel.set(xlim=(-length / 2, length / 2), ylim=(-height / 2, height / 2),
              xticks=[], yticks=[])
    figure.colorbar(image, cax=panel.inset_axes([1.02, 0, 0.025, 1]),
                    extend="max", label="trace of polymer stress")

    frames = []
    for (time, _), plane in zip(fields, planes):
        image.set_data(plane)
        panel.set_title(f"t = {time:.4g}", loc="left")
        for artist in [*panel.patches, *panel.lines]:
            artist.remove()
        _draw_spheres(panel, results, time)
        frames.append(render(figure))
        figure.set_layout_engine("none")  # Or the frames would wobble.
    _write_gif(frames, path)


def _step_at(results: Results, time: float) -> int:
    return int(abs(results.time - time).argmin())


def _plane_at(results: Results, time: float) -> float:
    """The y of the plane through one sphere or between two, and else 0."""
    if results.sphere_count not in (1, 2):
        return 0.0
    y = results.spheres["y"][_step_at(results, time)]
    return float(y[0] + _fold(y - y[0], results.size[1]).mean())


def _fold(position: Array, period: float) -> Array:
    return position - period * np.round(position / period)


def _draw_spheres(panel: Axes, results: Results, time: float) -> None:
    """Each sphere's section, with a spoke that shows its turning about y."""
    if results.sphere_count == 0:
        return
    step = _step_at(results, time)
    state = {name: column[step] for name, column in results.spheres.items()}
    length, width, _ = results.size
    x = _fold(state["x"], length)
    depth = _fold(state["y"] - _plane_at(results, time), width)
    angle = 2 * np.arctan2(state["qy"], state["qw"])

    cut = np.flatnonzero(abs(depth) < results.radii)
    for i, shift in product(cut, (-length, 0, length)):
        radius = np.sqrt(results.radii[i]**2 - depth[i]**2)
        place = (Affine2D().scale(radius).rotate(-angle[i])
                 .translate(x[i] + shift, state["z"][i]) + panel.transData)
        panel.add_patch(Circle((0, 0), 1, color="0.9", lw=0, transform=place))
        panel.plot([0, 0], [0, 0.9], color="0.3", lw=1, transform=place)


def _write_gif(frames: list[Image.Image], path: Path) -> None:
    """One palette and no dithering keep the file small and free of flicker."""
    sheet = Image.fromarray(np.vstack([np.asarray(f) for f in frames[::4]]))
    palette = sheet.quantize(96, Image.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.NONE)
                    for frame in frames)
    first.save(path, save_all=True, append_images=rest, loop=0,
               duration=FRAME_MILLISECONDS)
