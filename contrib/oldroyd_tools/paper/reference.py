"""What the paper found, and what theory gives. The shear rate is 1."""

from typing import TypeVar

from ..classifier import BOUND, Outcome
from ..results import Array

Numbers = TypeVar("Numbers", float, Array)

# For each Wi, the starting heights D that pass, tumble, kayak and return.
_HEIGHTS: dict[float, tuple[list[float], ...]] = {
    0.0: ([1, 0.5, 0.316], [], [], [0.255, 0.194, 0.122]),
    0.1: ([1, 0.5], [0.42, 0.316], [], [0.255, 0.194, 0.122]),
    0.25: ([1, 0.5], [0.42, 0.316], [], [0.255, 0.194, 0.122]),
    0.5: ([1, 0.5], [0.42, 0.316, 0.255], [], [0.194, 0.122]),
    0.75: ([1, 0.5, 0.42], [], [0.316, 0.255], [0.194, 0.122]),
    1.0: ([1, 0.5, 0.38], [], [0.316, 0.255, 0.194], [0.122]),
}
_ORDER = Outcome.PASS, Outcome.TUMBLE, Outcome.KAYAK, Outcome.RETURN

OUTCOMES: dict[tuple[float, float], Outcome] = {
    (wi, d): outcome for wi, groups in _HEIGHTS.items()
    for outcome, group in zip(_ORDER, groups) for d in group}

KAYAK_TIMES = 69, 71, 80, 81, 83, 88, 90, 92, 93  # Those of its snapshots.
FIT_RANGE = 0.1, 0.4  # Of K, the sphere's diameter over the gap.


def agree(first: Outcome, second: Outcome) -> bool:
    """Tumbling and kayaking count as one bound state."""
    return first == second or {first, second} <= BOUND


def confinement_fit(k: Numbers) -> Numbers:
    """The paper's fit to the angular velocity between walls."""
    return 0.5 - 0.22 * k**2.935


def confinement_law(k: Numbers) -> Numbers:
    """The same to leading order in K, as derived for this project."""
    return (1 - 0.42764 * k**3) / 2


def rotation_series(wi: Numbers, ratio: float) -> Numbers:
    """The angular velocity in unbounded Oldroyd-B flow, for Wi up to about 1.

    `ratio` is the relaxation over the retardation time. This is the Pade form
    of the series 1/2 - a Wi^2 + b Wi^4, which was derived for this project and
    not checked against a publication.
    """
    m = 1 - 1 / ratio
    a = m / 4
    b = 0.088031 * m + 0.130262 * m**2 + 0.062449 * m**3 - 0.018031 * m**4
    return 0.5 - a * wi**2 / (1 + b / a * wi**2)
