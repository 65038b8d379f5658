"""The steps that a run really took, and a shorter one to compare with."""

import math

import numpy as np

from ..results import Array, Results

# The run with the shorter step takes this many times as many steps.
FEWEST, MOST = 2, 6

# The share of the time in which an automatic step may be shorter than the one
# that is halved. It is very short at the start, and where the forcing jumps.
SHARE_IGNORED = 0.1


def typical_step(run: Results) -> float:
    """The mean over time, or 0 if the run took no step."""
    sizes = _sizes(run)
    return float(sizes @ sizes / sizes.sum()) if sizes.size else 0.0


def shorter_step(run: Results) -> float:
    """A fixed step that divides the run, at most half of most of its steps."""
    sizes = np.sort(_sizes(run))
    end = run.flow["time"][-1]
    short = sizes[np.searchsorted(sizes.cumsum(), SHARE_IGNORED * end)]
    count = math.ceil(2 * end / short - 1e-6)
    return end / min(max(count, FEWEST * sizes.size), MOST * sizes.size)


def _sizes(run: Results) -> Array:
    return run.flow["step_size"][1:]
