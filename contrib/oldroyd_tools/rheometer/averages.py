"""The block averages of doc/cookbook/suspension.md."""

from typing import TypedDict

import numpy as np

from .. import rheology
from ..results import Array, Results
from ..steady import bin_means

TRANSIENT = 0.25  # The share of a run that is left out.
BLOCKS = 6
LAYERS = 50


class Summary(TypedDict):
    """Each entry is a mean and its standard error."""

    viscosity: list[float]
    n1: list[float]
    n2: list[float]
    concentration: list[list[float]]  # From the lower wall to the upper.


def block_average(time: Array, values: Array) -> tuple[Array, Array]:
    """The mean of `values`[step, ...] after the transient, and its error.

    Steps are far from independent. So the time is cut into equal blocks, and
    the error is that of the blocks' means. It is too small if the values stay
    correlated for longer than a block.
    """
    edges = np.linspace(TRANSIENT * time[-1], time[-1], BLOCKS + 1)
    means = bin_means(time, values, edges)
    return means.mean(0), means.std(0, ddof=1) / np.sqrt(BLOCKS)


def summarize(run: Results) -> Summary:
    """Stresses are in units of the viscosity at zero shear times the rate."""
    flow = run.flow
    unit = run.numbers("Fluid/Viscosity")[0] * flow["shear_rate"]

    def average(time: Array, values: Array) -> Array:
        return np.round(block_average(time, values), 5)

    edges = run.size[2] * np.linspace(-0.5, 0.5, LAYERS + 1)
    profile = (average(run.time, rheology.concentration(run, edges))
               if run.sphere_count else np.zeros((2, 0)))
    viscosity, n1, n2 = (average(flow["time"], flow[name] / unit).tolist()
                         for name in ("shear_stress", "n1", "n2"))
    return Summary(viscosity=viscosity, n1=n1, n2=n2,
                   concentration=profile.tolist())
