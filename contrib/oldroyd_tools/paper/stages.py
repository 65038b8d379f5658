"""Which runs make up each stage. A run may belong to several."""

from collections.abc import Callable, Iterable
from itertools import pairwise, product

from ..classifier import DECIDED
from .bound import BoundPairs
from .plan import COUPLINGS, PUBLISHED, TRUE_SIZE, Experiment, Plan
from .reference import OUTCOMES, agree
from .summaries import Summaries


def spacing(plan: Plan, _: Summaries) -> list[Experiment]:
    """the published coupling at several spacings of its surface points"""
    confined = [plan.confined(gap, plan.spacing_resolution, PUBLISHED, cells)
                for gap, cells in product(plan.spacing_gaps, plan.spacings)]
    return confined + [
        plan.encounter(*case, PUBLISHED, spacing=cells) for case, cells
        in product(plan.spacing_encounters, plan.encounter_spacings)]


def confinement(plan: Plan, _: Summaries) -> list[Experiment]:
    """a Newtonian sphere's rotation against the gap"""
    return [plan.confined(gap, resolution, coupling)
            for resolution, gap, coupling in product(
                plan.confinement_resolutions, plan.confinement_gaps, COUPLINGS)]


def rotation(plan: Plan, _: Summaries) -> list[Experiment]:
    """a sphere's rotation in Oldroyd-B fluids, in a small box"""
    return [plan.rotating(wi, ratio, coupling) for coupling, ratio, wi
            in product(COUPLINGS, plan.rotation_ratios, plan.rotation_wi)]


def rotation_box(plan: Plan, _: Summaries) -> list[Experiment]:
    """one of those again in the paper's box"""
    return plan.box_comparison()


def encounters_published(plan: Plan, _: Summaries) -> list[Experiment]:
    """the paper's encounters with its own coupling"""
    return [plan.encounter(*case, PUBLISHED) for case in plan.encounters]


def encounters_default(plan: Plan, _: Summaries) -> list[Experiment]:
    """the same with spheres of their true size"""
    return [plan.encounter(*case, TRUE_SIZE) for case in plan.encounters]


def bound(plan: Plan, summaries: Summaries) -> list[Experiment]:
    """the paper's bound pairs, with other grids, surfaces and films"""
    pairs = BoundPairs(plan, summaries)
    return [run for case in plan.bound_cases()
            for kind in pairs.variants(case).values() for run in kind.values()]


def refined(plan: Plan, summaries: Summaries) -> list[Experiment]:
    """those beside a change of outcome, on a finer grid"""
    return [plan.encounter(wi, d, coupling, resolution=resolution)
            for wi, d, coupling, resolution in refined_cases(plan, summaries)]


def long(plan: Plan, _: Summaries) -> list[Experiment]:
    """bound pairs from an offset in y, to tell kayak from tumble"""
    return [plan.long(*case) for case in plan.long_cases()]


def lie(plan: Plan, _: Summaries) -> list[Experiment]:
    """one encounter with the paper's scheme and step"""
    return plan.scheme_comparison()


def disputed(plan: Plan, _: Summaries) -> list[Experiment]:
    """the encounters that differ from the paper's, with other numerics"""
    return [run for case in plan.disputed_encounters
            for run in plan.variations(*case)]


def methods(plan: Plan, _: Summaries) -> list[Experiment]:
    """a close encounter with each coupling and each kind of stencils"""
    return _all(plan.methods, plan.close_wi)


def numerics(plan: Plan, _: Summaries) -> list[Experiment]:
    """the same with a shorter step and a moving frame"""
    return _all(plan.numerics, plan.close_wi)


def roughness(plan: Plan, _: Summaries) -> list[Experiment]:
    """the same with rough spheres"""
    return _all(plan.surfaces, (0, *plan.close_wi))


def minimal_gap(plan: Plan, _: Summaries) -> list[Experiment]:
    """the same with the paper's minimal gap"""
    return _all(plan.minimal_gaps, (0, *plan.close_wi))


def thinning(plan: Plan, _: Summaries) -> list[Experiment]:
    """passes at several heights, in fluids that do and do not thin"""
    return _all(plan.fluids, plan.thinning_heights)


def side_by_side(plan: Plan, _: Summaries) -> list[Experiment]:
    """pairs of true size that start bound, until they part"""
    return [plan.side_by_side(wi) for wi in (0, *plan.close_wi)]


def _all(variants: Callable[[float], dict[str, Experiment]],
         values: Iterable[float]) -> list[Experiment]:
    return [run for value in values for run in variants(value).values()]


def refined_cases(plan: Plan,
                  summaries: Summaries) -> list[tuple[float, float, str, int]]:
    """Wi, D, the coupling and the finer resolution of each."""
    return ([(wi, d, TRUE_SIZE, plan.refined_resolution)
             for wi, d in boundary_cases(plan, summaries)]
            + [(wi, d, PUBLISHED, resolution)
               for wi, d, resolution in plan.refined_published])


def boundary_cases(plan: Plan,
                   summaries: Summaries) -> list[tuple[float, float]]:
    """For some Wi, the two cases around the first change as D falls.

    The paper's outcome stands in where the default coupling has none yet.
    """
    ours = {case: summaries.outcome(plan.encounter(*case, TRUE_SIZE))
            for case in plan.encounters}
    outcomes = OUTCOMES | {case: outcome for case, outcome in ours.items()
                           if outcome and outcome in DECIDED}
    cases = []
    for wi in plan.refined_wi:
        column = sorted((c for c in plan.encounters if c[0] == wi),
                        reverse=True)
        for upper, lower in pairwise(column):
            if not agree(outcomes[upper], outcomes[lower]):
                cases += [upper, lower]
                break
    return cases


STAGES: dict[str, Callable[[Plan, Summaries], list[Experiment]]] = {
    stage.__name__.replace("_", "-"): stage for stage in (
        spacing, confinement, encounters_published, encounters_default, bound,
        long, rotation, rotation_box, refined, lie, disputed, methods, numerics,
        roughness, minimal_gap, thinning, side_by_side)}
