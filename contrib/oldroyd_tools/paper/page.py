"""Put the tables and figures into their pages, leaving the prose as it is."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ..drawing import save
from ..pages import update_page
from .bound import BoundPairs
from .figures import Figures
from .plan import PUBLISHED, TRUE_SIZE, Plan
from .stages import STAGES
from .summaries import Summaries
from .tables import Tables


def redraw(plan: Plan, summaries: Summaries, directory: Path) -> None:
    """Write paper.md, results/paper.md and figures/ in `directory`."""
    tables, figures = Tables(plan, summaries), Figures(plan, summaries)
    bound = BoundPairs(plan, summaries)

    def show(name: str, description: str, draw: Callable[[], Figure],
             stage: str | None = None, top: str = "") -> list[str]:
        """The link to a figure, or nothing until its `stage` has a result."""
        if stage and not any(map(summaries.get,
                                 STAGES[stage](plan, summaries))):
            return []
        file = f"figures/paper-{name}.png"
        save(draw(), directory / file)
        return [f"![{description}]({top}{file})"]

    with_newtonian = 0, *plan.close_wi
    update_page(directory / "paper.md", "The paper's studies", {
        "agreement": [
            *show("outcomes", "Outcomes by Wi and D", figures.outcomes),
            tables.agreement()],
        "bound": show("bound", "Which outcomes are robust", bound.map, "bound"),
        "confinement": show("confinement", "Rotation against confinement",
                            figures.confinement, "confinement"),
        "rotation": show("rotation", "Rotation against Wi", figures.rotation,
                         "rotation"),
    })
    below = partial(show, top="../")
    update_page(directory / "results/paper.md", "The paper's cases", {
        "encounters": [
            tables.encounters(),
            *below("paths-default", "Paths, true size",
                   partial(figures.paths, TRUE_SIZE), "encounters-default"),
            *below("paths-published", "Paths, published",
                   partial(figures.paths, PUBLISHED), "encounters-published")],
        "bound": [bound.films(), bound.outcomes()],
        "refined": [tables.refined()],
        "long": [
            tables.long(),
            *below("tilt", "The tilt of bound pairs", figures.tilt, "long"),
            *below("kayak", "A bound pair, seen along the flow", figures.kayak,
                   "long")],
        "lie": [tables.lie(),
                *below("lie", "Paths with both schemes", figures.lie, "lie")],
        "methods": [
            tables.variants("Wi", plan.close_wi, plan.methods, plan.numerics)],
        "roughness": [tables.variants("Wi", with_newtonian, plan.surfaces,
                                      plan.minimal_gaps)],
        "side-by-side": [tables.side_by_side()],
        "thinning": [tables.variants("D", plan.thinning_heights, plan.fluids)],
        "disputed": [tables.disputed()],
        "spacing": [tables.spacing()],
        "confinement": [tables.confinement()],
        "rotation": [tables.rotation()],
        "cost": [tables.cost()],
    })
