"""Spot a run that lost stability. Its wild path can look like a tumble."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .results import Array, Results

SPIN_LIMIT = 2.0  # In shear rates: four times the spin of a lone sphere.
TRACE_JUMP = 2.0  # The factor by which tr C may grow in one step.
ZIGZAG_SIZE = 0.05  # In shear rates, times the radius for a velocity.
ZIGZAG_STEPS = 6


def find_instability(results: Results) -> str | None:
    """The earliest sign of instability in words, or None."""
    flow, time = results.flow, results.time
    rate = abs(flow["shear_rate"]).max()
    trace = flow["max_trace"]
    spin = results.vectors("w")
    motion = np.concatenate(
        [spin, results.vectors("v") / results.radii[:, np.newaxis]], axis=1)

    finite = np.isfinite(motion).all((1, 2))
    finite &= np.isfinite(results.vectors()).all((1, 2))
    signs = {
        "the motion is not finite": time[~finite],
        "the conformation is not positive definite":
            flow["time"][~(np.isfinite(trace) & (flow["min_eigenvalue"] > 0))],
        "the polymer's stretch jumps":
            flow["time"][1:][trace[1:] > TRACE_JUMP * trace[:-1]],
    }
    if rate > 0 and finite.all():
        fastest = np.linalg.norm(spin, axis=-1).max(1)
        signs["a sphere spins too fast"] = time[
            fastest > max(SPIN_LIMIT * rate, fastest[0])]
        signs["the velocities zigzag"] = _zigzag_times(time, motion / rate)

    found = [(times[0], sign) for sign, times in signs.items() if times.size]
    if not found:
        return None
    when, sign = min(found)
    return f"unstable at t = {when:.4g}: {sign}"


def _zigzag_times(time: Array, motion: Array) -> Array:
    """When a component starts to jump up and down on alternate steps."""
    change = np.diff(motion, axis=0)
    if len(change) < ZIGZAG_STEPS:
        return time[:0]
    large = abs(change) > ZIGZAG_SIZE
    reverses = (change[1:] * change[:-1] < 0) & large[1:] & large[:-1]
    lasts = sliding_window_view(reverses, ZIGZAG_STEPS - 1, axis=0).all(-1)
    return time[np.flatnonzero(lasts.any((1, 2)))]
