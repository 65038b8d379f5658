"""The steady mean of a time series, with an error bar that allows for memory.

The start-up is cut off by the marginal standard error rule, MSER. The bar is
the standard error sqrt(2 tau variance / T), where tau is the integrated
autocorrelation time and T the time that is left. doc/rheometer.md states both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .results import Array

MOST_BINS, FEWEST_BINS = 1000, 8

# A bar needs this many correlation times, which is ten independent samples.
FEWEST_CORRELATION_TIMES = 20

# Each of these is a share of the quantity's scale.
CONSTANT = 1e-4  # A series that varies by less has settled.
NEARLY_CONSTANT = 0.01  # So has one within this, if it is dying away.
BLOW_UP = 10  # No sound run strays so far from its median.


@dataclass(frozen=True)
class Mean:
    """A steady value. What is not known is NaN, and `doubt` then says why."""

    value: float = math.nan
    error: float = math.nan
    start: float = math.nan  # The time at which the start-up ends.
    correlation_time: float = math.nan
    doubt: str = ""

    def __truediv__(self, divisor: float) -> "Mean":
        return replace(self, value=self.value / divisor,
                       error=self.error / abs(divisor))

    def __str__(self) -> str:
        """The value to the second digit of its bar, or to five digits."""
        if math.isnan(self.value):
            return "none"
        if math.isnan(self.error):
            return f"{self.value:.4g}{' (no bar)' if self.doubt else ''}"
        if self.error <= 1e-5 * abs(self.value):
            return f"{self.value + 0.0:.5g}"
        places = 1 - math.floor(math.log10(self.error))
        if 0 <= places <= 6:
            value = round(self.value, places) + 0.0  # Not -0.
            return f"{value:.{places}f} ± {self.error:.{places}f}"
        return f"{round(self.value, places) + 0.0:.6g} ± {self.error:.2g}"


def bin_means(time: Array, values: Array, edges: Array) -> Array:
    """The means of `values`[step, ...] between times, by [bin, ...].

    They are integrals, so a spike in a few short steps has its due weight.
    """
    columns = values.reshape(time.size, -1).T
    pieces = np.diff(time) * (columns[:, 1:] + columns[:, :-1]) / 2
    integrals = np.pad(pieces.cumsum(1), ((0, 0), (1, 0)))
    step = np.clip(np.searchsorted(time, edges) - 1, 0, time.size - 2)
    part = edges - time[step]
    slopes = np.diff(columns)[:, step] / np.diff(time)[step]
    at_edges = (integrals[:, step]
                + part * (columns[:, step] + part * slopes / 2))
    means = np.diff(at_edges) / np.diff(edges)
    return means.T.reshape(-1, *values.shape[1:])


def mean_since(time: Array, values: Array, start: float) -> Array:
    """The mean of `values`[step, ...] from `start` to the end."""
    start = max(start, time[0])
    if start >= time[-1]:
        return values[-1]
    return bin_means(time, values, np.array([start, time[-1]]))[0]


def start_up_length(series: Array) -> int:
    """MSER: the cut, in the first half, that leaves the least naive error."""
    backward = series[::-1] - series[-1]
    count = np.arange(1, series.size + 1)
    variance = (backward**2).cumsum() / count - (backward.cumsum() / count)**2
    return int((variance / count)[::-1][:series.size // 2 + 1].argmin())


def correlation_time(series: Array) -> float:
    """The integral of the autocorrelation up to its first zero, in samples."""
    deviation = series - series.mean()
    covariance = np.correlate(deviation, deviation, "full")[series.size - 1:]
    window = int(np.argmax(covariance <= 0))
    tau = covariance[:window].sum() / covariance[0] - 0.5
    # Deviations from the series' own mean look less correlated than they are.
    return float(tau * (1 + (2 * window + 1) / series.size))


def steady_mean(time: Array, values: Array, since: float = 0.0,
                scale: float = 0.0) -> Mean:
    """The mean after the start-up, which ends no sooner than `since`.

    A quantity that may be near zero needs a `scale`, such as the shear stress
    for N2. Otherwise its own size tells what is round-off or a blow-up.
    """
    later = time >= since
    time, values = time[later], values[later]
    if time.size <= FEWEST_BINS:
        return Mean(doubt="the run has too few steps")
    if not np.isfinite(values).all():
        when = time[~np.isfinite(values)][0]
        return Mean(doubt=f"it is not finite at t = {when:.4g}")

    edges = np.linspace(time[0], time[-1], min(MOST_BINS, time.size - 1) + 1)
    series = bin_means(time, values, edges)
    # The first half gives the scale, as a blow-up may fill the second.
    scale = max(scale, float(np.median(abs(series[:series.size // 2]))))
    cut = start_up_length(series)
    kept = series[cut:]
    if np.ptp(kept) <= CONSTANT * scale:
        spread = np.ptp(values[time > edges[cut]])
        return Mean(float(kept.mean()), float(spread), float(edges[cut]))
    if (wild := abs(kept - np.median(series)) > BLOW_UP * scale).any():
        when = edges[cut + wild.argmax()]
        return Mean(doubt=f"it blows up at t = {when:.4g}")

    tau = correlation_time(kept)
    mean = Mean(float(kept.mean()), math.nan, float(edges[cut]),
                tau * float(edges[1] - edges[0]))
    if kept.size >= FEWEST_CORRELATION_TIMES * tau:
        return replace(mean, error=math.sqrt(2 * tau * kept.var() / kept.size))
    if settled := _settled_tail(series, edges, scale):
        return settled
    if cut == series.size // 2 and _has_trend(kept):
        return Mean(doubt="it still drifts in the second half of the run")
    return replace(mean, doubt=(
        f"too short for a bar, with {kept.size / tau:.0f} correlation times "
        f"of the {FEWEST_CORRELATION_TIMES} that it needs"))


def steady_ratio(time: Array, above: Array, below: Array,
                 since: float = 0.0) -> Mean:
    """The ratio of two steady means, such as a stress over a shear rate."""
    def linearized(start: float) -> Mean:
        divisor = mean_since(time, below, start)
        if divisor == 0:
            return Mean(doubt="nothing flows")
        ratio = mean_since(time, above, start) / divisor
        return steady_mean(time, ratio + (above - ratio * below) / divisor,
                           since)

    # The second pass expands about the means that the first has found.
    first = linearized((max(since, time[0]) + time[-1]) / 2)
    return first if math.isnan(first.value) else linearized(first.start)


def pool(means: Sequence[Mean]) -> Mean:
    """The mean of independent runs of one case.

    Its bar is the larger of what their own bars and their scatter give.
    """
    for mean in means:
        if len(means) == 1 or math.isnan(mean.value):
            return mean
    values = np.array([mean.value for mean in means])
    own = math.hypot(*(mean.error for mean in means)) / len(means)
    scatter = float(values.std(ddof=1)) / math.sqrt(len(means))
    pooled = Mean(float(values.mean()), start=max(m.start for m in means))
    if math.isnan(own) and len(means) < 3:
        return replace(pooled, doubt=max(mean.doubt for mean in means))
    return replace(pooled, error=float(np.fmax(own, scatter)))


def _settled_tail(series: Array, edges: Array, scale: float) -> Mean | None:
    """The last quarter of a smooth approach, whose range bounds what is left.

    That holds if each quarter's range is at most a third of the one before.
    """
    quarter = series.size // 4
    before, last = series[-2 * quarter:-quarter], series[-quarter:]
    if np.ptp(last) > max(CONSTANT * scale,
                          min(NEARLY_CONSTANT * scale, np.ptp(before) / 3)):
        return None
    return Mean(float(last.mean()), float(np.ptp(last)),
                float(edges[-quarter - 1]))


def _has_trend(series: Array) -> bool:
    """Whether a straight line explains most of its variance."""
    return bool(np.corrcoef(np.arange(series.size), series)[0, 1]**2 > 0.5)
