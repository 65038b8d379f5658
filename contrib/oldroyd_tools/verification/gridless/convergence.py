"""An estimate of a result's error, from a second resolution."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

Result = TypeVar("Result")

COARSER = 0.75


def with_error(function: Callable[..., Result], *arguments: object,
               resolution: float = 1.0) -> tuple[Result, float]:
    """The result, and the most that any of its numbers changes when the forces,
    the quadrature and the paths are all coarser."""
    fine = function(*arguments, resolution=resolution)
    coarse = function(*arguments, resolution=COARSER * resolution)
    return fine, float(np.abs(np.asarray(fine) - np.asarray(coarse)).max())
