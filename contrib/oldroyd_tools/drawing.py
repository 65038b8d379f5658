"""The look that all figures share."""

import io
import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from PIL import Image

from .channel import Channel

GUIDE = {"color": "0.5", "linewidth": 0.8, "linestyle": "--"}


def panels(rows: int, columns: int = 1, *, width: float = 7.0,
           row_height: float = 2.3, sharex: bool = False,
           sharey: bool = False) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. Sizes are in inches."""
    figure = Figure(figsize=(width, rows * row_height + 0.4), dpi=100,
                    layout="constrained")
    axes = list(figure.subplots(rows, columns, sharex=sharex, sharey=sharey,
                                squeeze=False).flat)
    for panel in axes:
        panel.grid(color="0.92")
        panel.set_axisbelow(True)
        # Lengths in meters would otherwise have labels that run together.
        panel.ticklabel_format(useOffset=False, scilimits=(-3, 5),
                               useMathText=True)
    return figure, axes


def show_at_least(panel: Axes, span: float) -> None:
    """Keep the vertical axis from magnifying round-off."""
    low, high = panel.get_ylim()
    if high - low < span < math.inf:
        panel.set_ylim((low + high - span) / 2, (low + high + span) / 2)


def draw_cross_section(panel: Axes, channel: Channel) -> None:
    """The walls as they are seen along the flow."""
    _, y, z = channel.size / 2
    if channel.is_duct:
        panel.add_patch(Polygon(channel.outline, fill=False, lw=3))
    else:
        panel.hlines([-z, z], -y, y, color="black", lw=3)
    panel.set(xlim=(-1.04 * y, 1.04 * y), ylim=(-1.04 * z, 1.04 * z),
              aspect="equal", xlabel="$y$", ylabel="$z$")
    panel.locator_params(nbins=5)
    panel.grid(False)


def draw_cylinders(panel: Axes, channel: Channel) -> None:
    """Their sections in x and z, with the images that reach into the box."""
    length = channel.size[0]
    for x, z, radius in channel.cylinders:
        for image in (-1, 0, 1):
            center = x + (image - round(x / length)) * length
            panel.add_patch(Circle((center, z), radius, color="0.6", lw=0))


def render(figure: Figure) -> Image.Image:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return Image.open(buffer).convert("RGB")


def save(figure: Figure, path: Path) -> None:
    """Write a PNG. Unless it shows a field, a palette saves two thirds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    image = render(figure)
    if not any(panel.images for panel in figure.axes):
        image = image.quantize(256, Image.MAXCOVERAGE)
    image.save(path, optimize=True)
