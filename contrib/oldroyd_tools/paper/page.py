"""Put the tables and figures into paper.md, leaving its prose as it is."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ..drawing import save
from ..pages import update_page
from .figures import Figures
from .plan import PUBLISHED, TRUE_SIZE, Plan
from .stages import STAGES
from .summaries import Summaries
from .tables import Tables


def redraw(plan: Plan, summaries: Summaries, directory: Path) -> None:
    """Write paper.md and figures/ in `directory`."""
    tables, figures = Tables(plan, summaries), Figures(plan, summaries)

    def show(name: str, description: str, draw: Callable[[], Figure],
             stage: str | None = None) -> list[str]:
        """The link to a figure, or nothing until its `stage` has a result."""
        if stage and not any(map(summaries.get,
                                 STAGES[stage](plan, summaries))):
            return []
        file = f"figures/paper-{name}.png"
        save(draw(), directory / file)
        return [f"![{description}]({file})"]

    update_page(directory / "paper.md", "The paper's studies", {
        "agreement": [
            tables.agreement(),
            *show("outcomes", "Outcomes by Wi and D", figures.outcomes)],
        "spacing": [tables.spacing()],
        "confinement": [
            *show("confinement", "Rotation against confinement",
                  figures.confinement, "confinement"),
            tables.confinement()],
        "rotation": [
            *show("rotation", "Rotation against Wi", figures.rotation,
                  "rotation"),
            tables.rotation()],
        "encounters": [tables.encounters()],
        "paths": [
            *show("paths-published", "Paths, published",
                  partial(figures.paths, PUBLISHED), "encounters-published"),
            *show("paths-default", "Paths, true size",
                  partial(figures.paths, TRUE_SIZE), "encounters-default")],
        "refined": [tables.refined()],
        "long": [
            tables.long(),
            *show("tilt", "The tilt of bound pairs", figures.tilt, "long"),
            *show("kayak", "A bound pair, seen along the flow", figures.kayak,
                  "long")],
        "lie": [tables.lie(),
                *show("lie", "Paths with both schemes", figures.lie, "lie")],
        "disputed": [tables.disputed()],
        "minimal-gap": [tables.minimal_gap()],
        "cost": [tables.cost()],
    })
