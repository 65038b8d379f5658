"""What a plan will cost, and whether the machine can afford it."""

from .. import machine
from ..launch import UserError
from ..results import Results
from . import steps
from .grids import LEAST_RESOLUTION, resolves_spheres
from .inputs import Overview
from .plan import Plan
from .text import aligned, paragraph

Span = tuple[float, float]  # The least and the most.


def describe_cost(plan: Plan, shorter_step: float | None = None) -> str:
    """A table of the runs, with times in multiples of the user's own run."""
    runs = [(f"{grid.cells[2]} cells", grid, _time(plan, grid))
            for grid in plan.grids]
    if plan.end_time > 0:
        name, grid, (least, most) = runs[1]
        more = _more_steps(plan, shorter_step)
        runs.append((f"{name}, shorter step", grid,
                     (least * more[0], most * more[1])))

    rows = [["Run", "a/h", "Nodes", "Memory", "Time / your run's"]]
    rows += [[name, f"{grid.resolution[0]:.3g}" if grid.resolution else "-",
              f"{grid.nodes:,}", _size(grid.memory), _span(time)]
             for name, grid, time in runs]
    least, most = (sum(time[end] for *_, time in runs) for end in (0, 1))
    total = (f"In all, about {_span((least, most))} times your run on "
             f"{plan.own.cells[2]} cells")
    if seconds := _own_core_seconds(plan):
        minutes = least * seconds / 60, most * seconds / 60
        total += f", or {_span(minutes)} core minutes"
    total += ", less what is already done."
    if shorter_step and plan.settings["Time/Step"] == "auto":
        total += " A very short --step costs more."

    lines = [aligned(rows), paragraph(total)]
    if not resolves_spheres(plan.own, plan.grids[0].cells[2]):
        lines.append(paragraph(
            f"Warning: the coarsest grid has a/h below {LEAST_RESOLUTION:g}, "
            "where errors are erratic and the bars may not hold."))
    return "\n".join(lines)


def require_memory(plan: Plan) -> None:
    finest, available = plan.grids[-1], machine.available_memory()
    # Several ranks may have several machines, which the program knows best.
    if finest.refusal or (plan.ranks == 1 and finest.memory > available):
        raise UserError(
            f"The grid of {finest.cells[2]} cells needs about "
            f"{_size(finest.memory)} of memory, but {_size(available)} are "
            "free. Name coarser grids with --cells, shrink Domain/Size, or "
            "use a larger machine.")


def _time(plan: Plan, grid: Overview) -> Span:
    """With a polymer, the automatic step may shrink as fast as the cell."""
    work = grid.nodes / plan.own.nodes
    if (plan.settings["Time/Step"] != "auto" or not plan.own.has_polymer
            or plan.end_time == 0):
        return work, work
    refinement = grid.cells[2] / plan.own.cells[2]
    return work * min(1, refinement), work * max(1, refinement)


def _more_steps(plan: Plan, shorter_step: float | None) -> Span:
    step = plan.settings["Time/Step"]
    if step == "auto":
        return steps.FEWEST, steps.MOST
    factor = float(step) / shorter_step if shorter_step else steps.FEWEST
    return factor, factor


def _own_core_seconds(plan: Plan) -> float:
    """What the user's run took, or 0 if it has not been done as it stands."""
    try:
        run = Results(plan.own.directory)
        if run.settings != plan.settings or run.summary["status"] != "finished":
            return 0
        return run.summary["ranks"] * (
            run.summary["seconds_setup"]
            + run.summary["steps"] * run.summary["seconds_per_step"])
    except (UserError, OSError, KeyError):
        return 0


def _span(span: Span) -> str:
    texts = (f"{float(f'{number:.2g}'):g}" for number in span)
    return " to ".join(dict.fromkeys(texts))


def _size(memory: float) -> str:
    if memory < 2**30:
        return f"{memory / 2**20:.0f} MB"
    return f"{memory / 2**30:.1f} GB"
