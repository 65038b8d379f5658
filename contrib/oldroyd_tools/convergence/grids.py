"""Which three grids to compare. Each is named by its cells across the gap."""

import math
from collections.abc import Sequence

from ..launch import UserError
from .inputs import Overview

RATIO = 1.45  # Between the cells of neighboring grids, where the box allows.
LEAST_CHOSEN_RATIO, LEAST_RATIO = 1.25, 1.1

# Coarser grids are far from the range in which errors follow a power of h.
LEAST_RESOLUTION = 3.0  # Cells to the smallest radius.
LEAST_CELLS = 8


def choose_grids(own: Overview) -> list[int]:
    """The cheapest three that resolve the spheres, with `own` if it does."""
    unit = _unit(own)
    grids = [own.cells[2]]
    while not _is_usable(own, grids[0]):
        grids[0] += unit
    while len(grids) < 3:
        coarser = _neighbor(grids[0], unit, 1 / RATIO)
        if _is_usable(own, coarser):
            grids.insert(0, coarser)
        else:
            grids.append(_neighbor(grids[-1], unit, RATIO))
    return grids


def check_grids(own: Overview, named: Sequence[int]) -> list[int]:
    """The user's grids in order, unless they cannot be compared."""
    grids, unit = sorted(named), _unit(own)
    remedy = "Try --cells " + " ".join(map(str, choose_grids(own))) + "."
    if len(grids) != 3 or any(fine < LEAST_RATIO * coarse - 1e-9
                              for coarse, fine in zip(grids, grids[1:])):
        raise UserError("--cells needs three grids, each at least "
                        f"{LEAST_RATIO} times as fine as the last. {remedy}")
    for cells in grids:
        if cells % unit:
            raise UserError(
                f"--cells: with {cells} across the gap, an edge of this box "
                "holds no even number of cells. That needs a multiple of "
                f"{unit}. {remedy}")
    return grids


def resolves_spheres(own: Overview, cells: int) -> bool:
    # The overview has four digits.
    return all(radius * cells / own.cells[2] > 0.999 * LEAST_RESOLUTION
               for radius in own.resolution)


def _unit(own: Overview) -> int:
    """Its multiples are the grids with an even number on every edge."""
    return 2 * own.cells[2] // math.gcd(*own.cells)


def _is_usable(own: Overview, cells: int) -> bool:
    factor = cells / own.cells[2]
    # A sphere must stay four cells from its periodic image.
    room = min(own.cells[:2]) - 2 * max(own.resolution, default=0)
    return (cells >= LEAST_CELLS and factor * room >= 4
            and resolves_spheres(own, cells))


def _neighbor(cells: int, unit: int, factor: float) -> int:
    """The grid nearest to `factor` times `cells`, or 0 if there is none."""
    nearest = round(cells * factor / unit)
    if factor > 1:
        return unit * max(nearest, math.ceil(cells * LEAST_CHOSEN_RATIO / unit))
    return unit * min(nearest, math.floor(cells / LEAST_CHOSEN_RATIO / unit))
