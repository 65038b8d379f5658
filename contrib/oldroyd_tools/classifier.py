"""Name the outcome of the first encounter of two spheres in shear.

The rules are geometric, and doc/sweeps.md states them. Lengths here are in
mean radii, and (x, y, z) is the vector from one center to the other.
"""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from .results import Array, Results
from .stability import find_instability

PARTING_DISTANCE = 5.0
RETREAT = 0.5  # A smaller change of direction may be the grid's jitter.
KAYAK_TILT = 15.0  # Degrees between the pair's axis and the shear plane.


class Outcome(str, Enum):
    PASS = "pass"
    RETURN = "return"
    TUMBLE = "tumble"
    KAYAK = "kayak"
    UNDECIDED = "undecided"


PARTED = frozenset({Outcome.PASS, Outcome.RETURN})
BOUND = frozenset({Outcome.TUMBLE, Outcome.KAYAK})
DECIDED = PARTED | BOUND


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    reason: str
    trusted: bool = True  # If not, running for longer cannot decide it.

    def __str__(self) -> str:
        return f"{self.outcome.value} ({self.reason})"


def classify(results: Results) -> Verdict:
    """The verdict on a run of two spheres, finished or not."""
    if results.summary.get("status") == "failed":
        return Verdict(Outcome.UNDECIDED, "the run failed", trusted=False)
    if instability := find_instability(results):
        return Verdict(Outcome.UNDECIDED, instability, trusted=False)

    rate = results.flow["shear_rate"]
    if np.any(rate > 0) == np.any(rate < 0):
        return Verdict(Outcome.UNDECIDED, "the shear has no one direction")

    radius = results.radii.mean()
    centers = results.vectors() / radius
    return classify_path(results.time, centers[:, 0] - centers[:, 1],
                         results.size[:2] / radius)


def classify_path(time: Array, separation: Array, periods: Array) -> Verdict:
    """The verdict on a `separation`[step, axis], periodic in x and y."""
    separation = _to_meeting_image(separation, periods)
    x, _, z = separation.T
    overtakings = np.flatnonzero((x[1:] > 0) != (x[:-1] > 0)) + 1

    if (end := _find_parting(x, z, periods[0])) is not None:
        when = f"parted by t = {time[end]:.4g}"
        if x[end] * x[0] <= 0:
            return Verdict(Outcome.PASS, f"one overtook the other; {when}")
        if z[end] * z[0] < 0:
            return Verdict(Outcome.RETURN, f"they swapped heights; {when}")
        return Verdict(Outcome.UNDECIDED, f"they never met, and {when}")

    if overtakings.size == 0:
        return Verdict(Outcome.UNDECIDED, "neither has overtaken the other")
    if (turn := _find_turn(x, z, overtakings[0])) is None:
        return Verdict(Outcome.UNDECIDED,
                       "they have neither parted nor turned back")

    angle = tilt(separation[overtakings[-1]:]).max()
    return Verdict(
        Outcome.KAYAK if angle >= KAYAK_TILT else Outcome.TUMBLE,
        f"bound: turned back at t = {time[turn]:.4g}, {abs(x[turn]):.2f} radii "
        f"apart; now {angle:.1f} degrees out of the shear plane")


def tilt(separation: Array) -> Array:
    """The angle between the pair's axis and the shear plane, in degrees."""
    x, y, z = separation.T
    return np.degrees(np.arctan2(abs(y), np.hypot(x, z)))


def _to_meeting_image(separation: Array, periods: Array) -> Array:
    """Refer to the nearest periodic image, or the next if that has gone by."""
    shifted = separation.copy()
    shifted[:, :2] -= periods * np.round(separation[0, :2] / periods)
    x = shifted[:, 0]
    moved = x[abs(x - x[0]) >= RETREAT]
    if abs(x[0]) >= PARTING_DISTANCE and moved.size:
        if abs(moved[0]) > abs(x[0]):
            x -= np.sign(x[0]) * periods[0]
    return shifted


def _find_parting(x: Array, z: Array, period: float) -> int | None:
    """The first step at which the spheres have parted for good."""
    distance = abs(x)
    receding = distance - np.minimum.accumulate(distance) >= RETREAT
    far = distance >= min(PARTING_DISTANCE, period / 2)

    for step in np.flatnonzero(receding & far):
        remaining = period / 2 - distance[step]
        # The shear turns a pair back only once z changes sign. Near that point
        # z^2 falls linearly with x, and the fall slows as the spheres part, so
        # a straight line errs toward waiting.
        before = np.flatnonzero(distance[:step] <= distance[step] - RETREAT)[-1]
        slope = ((z[step]**2 - z[before]**2)
                 / (distance[step] - distance[before]))
        if remaining <= 0 or z[step]**2 + slope * remaining > 0:
            return int(step)
    return None


def _find_turn(x: Array, z: Array, overtaking: int) -> int | None:
    """The step of the widest separation, if the pair came back from it."""
    ahead = x[overtaking:] * (1 if x[overtaking] > 0 else -1)
    retreated = np.maximum.accumulate(ahead) - ahead >= RETREAT
    swapped = z[overtaking:] * z[overtaking] < 0
    back = np.flatnonzero(retreated & swapped)
    return overtaking + int(ahead[:back[0]].argmax()) if back.size else None
