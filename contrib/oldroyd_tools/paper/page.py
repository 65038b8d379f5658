"""Put the tables and figures into paper.md, leaving its prose as it is."""

from pathlib import Path

from ..cases import write_text
from ..drawing import save
from ..launch import UserError
from .figures import Figures
from .plan import PUBLISHED, TRUE_SIZE, Plan
from .summaries import Summaries
from .tables import Tables


def redraw(plan: Plan, summaries: Summaries, directory: Path) -> None:
    """Write paper.md and figures/ in `directory`."""
    tables, figures = Tables(plan, summaries), Figures(plan, summaries)
    links = {}
    for name, description, figure in [
        ("confinement", "Rotation against confinement", figures.confinement()),
        ("rotation", "Rotation against Wi", figures.rotation()),
        ("outcomes", "Outcomes by Wi and D", figures.outcomes()),
        ("paths-published", "Paths, published", figures.paths(PUBLISHED)),
        ("paths-default", "Paths, true size", figures.paths(TRUE_SIZE)),
        ("tilt", "The tilt of bound pairs", figures.tilt()),
        ("kayak", "A bound pair, seen along the flow", figures.kayak()),
        ("lie", "Paths with both schemes", figures.lie()),
    ]:
        file = f"figures/paper-{name}.png"
        save(figure, directory / file)
        links[name] = f"![{description}]({file})"

    blocks = {
        "agreement": [tables.agreement(), links["outcomes"]],
        "spacing": [tables.spacing()],
        "confinement": [links["confinement"], tables.confinement()],
        "rotation": [links["rotation"], tables.rotation()],
        "encounters": [tables.encounters()],
        "paths": [links["paths-published"], links["paths-default"]],
        "refined": [tables.refined()],
        "long": [tables.long(), links["tilt"], links["kayak"]],
        "lie": [tables.lie(), links["lie"]],
        "cost": [tables.cost()],
    }
    page = directory / "paper.md"
    text = (page.read_text(encoding="utf-8") if page.exists()
            else "# The paper's studies\n")
    for name, parts in blocks.items():
        text = replace_block(text, name, "\n\n".join(parts))
    write_text(page, text)
    print(f"Wrote {page} and its figures")


def replace_block(text: str, name: str, content: str) -> str:
    """Replace what lies between a block's markers, or add it at the end."""
    begin, end = (f"<!-- {word} generated: {name} -->"
                  for word in ("begin", "end"))
    if begin not in text:
        text += f"\n## {name.capitalize()}\n\n{begin}{end}\n"
    before, _, rest = text.partition(begin)
    if end not in rest:
        raise UserError(f"paper.md has {begin} but no {end} after it.")
    return f"{before}{begin}\n\n{content}\n\n{end}{rest.partition(end)[2]}"
