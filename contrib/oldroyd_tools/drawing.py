"""The look that all figures share."""

import io
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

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
        panel.ticklabel_format(useOffset=False)
    return figure, axes


def render(figure: Figure) -> Image.Image:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    return Image.open(buffer).convert("RGB")


def save(figure: Figure, path: Path) -> None:
    """Write a PNG with a palette, which is a third of the size."""
    path.parent.mkdir(parents=True, exist_ok=True)
    render(figure).quantize(256, Image.MAXCOVERAGE).save(path, optimize=True)
