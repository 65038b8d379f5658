"""The error bar of one quantity, from three grids and a shorter step.

It is Roache's grid convergence index, which falls back on the values' range as
Eça and Hoekstra's procedure does. doc/convergence.md states the rule.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

FORMAL_ORDER = 2.0
LOWEST_ORDER, HIGHEST_ORDER = 0.5, 2.5  # Others are not believed.
EXTREME_ORDER = 10.0

# Roache's factors of safety, for an order that is observed or only assumed.
SAFETY_OBSERVED, SAFETY_ASSUMED = 1.25, 3.0

ACCURACY = 0.05  # The widest bar that counts as converged, over the value.

# Values that agree to this share of their size, or of the accuracy, have
# settled whatever their trend. The grid's scatter hides the trend of the first,
# and the second could change by twenty times their range and still do.
AGREEMENT, AGREEMENT_IN_ACCURACY = 0.001, 0.05


class Verdict(str, Enum):
    CONVERGED = "converged"
    NEGLIGIBLE = "negligible"  # Zero, as far as the method can tell.
    TOO_WIDE = "bar too wide"
    MAY_BE_ZERO = "may be zero"  # The bar leaves even the sign open.
    UNSETTLED = "not settling"  # So the bar itself cannot be trusted.


@dataclass(frozen=True)
class Sample:
    """A quantity's value in one run."""

    value: float
    cell: float
    step: float = 0.0  # 0 if the run took none.


@dataclass(frozen=True)
class Estimate:
    value: float  # On the finest grid.
    order: float | None  # None if the values alternate or hardly differ.
    grid_error: float
    step_error: float
    noise: float
    verdict: Verdict

    @property
    def bar(self) -> float:
        return self.grid_error + self.step_error + self.noise

    @property
    def converged(self) -> bool:
        return self.verdict in (Verdict.CONVERGED, Verdict.NEGLIGIBLE)

    def holds(self, true_value: float) -> bool:
        return abs(true_value - self.value) <= self.bar


def estimate(grids: Sequence[Sample], shorter: Sample | None = None, *,
             noise: float = 0.0, step_order: int = 2,
             accuracy: float = ACCURACY) -> Estimate:
    """The value on the finest of three `grids`, with its error bar.

    `shorter` repeats one of the grids with a shorter step. `noise` is the error
    that refinement does not show, such as the solver's. `step_order` is the
    scheme's formal order, 1 or 2.
    """
    grids = sorted(grids, key=lambda sample: -sample.cell)
    cells = [sample.cell for sample in grids]
    if len(grids) != 3 or len(set(cells)) != 3:
        raise ValueError("An estimate needs three different grids.")
    fine = grids[-1]
    runs = [*grids, shorter] if shorter else grids
    if not all(math.isfinite(sample.value) for sample in runs):
        return Estimate(fine.value, None, math.inf, math.inf, noise,
                        Verdict.UNSETTLED)

    # The step's error is c dt^q. Two steps cannot tell q, and transport adds a
    # part of first order to any scheme, so the bar must cover both 1 and 2.
    slopes = {q: _step_coefficient(grids, shorter, q) for q in (1, 2)}
    step_error = max(SAFETY_OBSERVED * abs(slopes[1]) * fine.step,
                     SAFETY_ASSUMED * abs(slopes[2]) * fine.step**2)
    at_one_step = {
        q: [sample.value - slope * (sample.step**q - fine.step**q)
            for sample in grids] for q, slope in slopes.items()}
    grid_error = max(_grid_error(values, cells)
                     for values in at_one_step.values())

    # A change between grids that the steps could explain shows no trend.
    blurs = [noise + max(abs(values[index] - grids[index].value)
                         for values in at_one_step.values())
             for index in (0, 1)]
    values = at_one_step[step_order]
    order = observed_order(values, cells)
    first, last = abs(values[1] - values[0]), abs(values[2] - values[1])
    do_agree = max(values) - min(values) <= abs(fine.value) * max(
        AGREEMENT, AGREEMENT_IN_ACCURACY * accuracy)
    is_unsettled = last > blurs[1] and not do_agree and (
        last > first if order is None else order < LOWEST_ORDER)
    if max(values) - min(values) <= max(blurs):
        order = None

    result = Estimate(fine.value, order, grid_error, step_error, noise,
                      Verdict.CONVERGED)
    if all(abs(sample.value) <= noise for sample in runs[1:]):
        return replace(result, order=None, verdict=Verdict.NEGLIGIBLE)
    if is_unsettled:
        return replace(result, verdict=Verdict.UNSETTLED)
    if result.bar > accuracy * abs(fine.value):
        return replace(result, verdict=Verdict.MAY_BE_ZERO if result.holds(0)
                       else Verdict.TOO_WIDE)
    return result


def observed_order(values: Sequence[float],
                   cells: Sequence[float]) -> float | None:
    """The p of v + c h^p through three values, coarsest first.

    It is None unless they are monotone, and is cut off at +-EXTREME_ORDER.
    """
    first, last = values[0] - values[1], values[1] - values[2]
    if first == 0 or last == 0 or (first > 0) != (last > 0):
        return None
    upper, lower = math.log(cells[0] / cells[1]), math.log(cells[1] / cells[2])

    # The ratio of the changes grows with p. The bisection never hits 0.
    low, high = -EXTREME_ORDER, EXTREME_ORDER + 1e-7
    for _ in range(24):
        p = (low + high) / 2
        if math.expm1(p * upper) / -math.expm1(-p * lower) < first / last:
            low = p
        else:
            high = p
    return (low + high) / 2


def _grid_error(values: Sequence[float], cells: Sequence[float]) -> float:
    def richardson(order: float) -> float:
        return abs(values[2] - values[1]) / ((cells[1] / cells[2])**order - 1)

    # Grids that lie close together see only a part of the error.
    spread = (max(values) - min(values)) / min(1, cells[0] / cells[2] - 1)

    # Three values can show a fair order by luck, so it never narrows the bar.
    least = SAFETY_ASSUMED * richardson(FORMAL_ORDER)
    order = observed_order(values, cells)
    if order is None:
        return max(least, SAFETY_ASSUMED * spread)
    if order < LOWEST_ORDER:
        return max(SAFETY_OBSERVED * richardson(LOWEST_ORDER),
                   SAFETY_ASSUMED * spread)
    if order > HIGHEST_ORDER:
        return max(least, SAFETY_OBSERVED * spread)
    return max(least, SAFETY_OBSERVED * richardson(min(order, FORMAL_ORDER)))


def _step_coefficient(grids: Sequence[Sample], shorter: Sample | None,
                      order: int) -> float:
    if shorter is None:
        return 0.0
    for usual in grids:
        if math.isclose(usual.cell, shorter.cell) and shorter.step < usual.step:
            return ((usual.value - shorter.value)
                    / (usual.step**order - shorter.step**order))
    raise ValueError("The last run must repeat a grid with a shorter step.")
