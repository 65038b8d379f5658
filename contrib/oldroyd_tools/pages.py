"""Write a Markdown page whole, or only its generated parts."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .cases import write_text
from .launch import UserError

NOT_RUN = "not run"


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table."""
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def anchor(heading: str) -> str:
    """What a link to a heading ends with."""
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def write_page(page: Path, title: str, command: str, introduction: str,
               sections: dict[str, list[str]]) -> None:
    """Replace a page. `sections` holds the paragraphs under each heading."""
    paragraphs = [f"# {title}", f"<!-- Written whole by `{command}`. -->",
                  introduction]
    for heading, section in sections.items():
        paragraphs += [f"## {heading}", *section]
    write_text(page, "\n\n".join(paragraphs) + "\n")
    print(f"Wrote {page}")


def update_page(page: Path, title: str, blocks: dict[str, list[str]]) -> None:
    """Put paragraphs between each block's markers, or add it at the end."""
    text = page.read_text(encoding="utf-8") if page.exists() else f"# {title}\n"
    for name, paragraphs in blocks.items():
        begin, end = (f"<!-- {word} generated: {name} -->"
                      for word in ("begin", "end"))
        if begin not in text:
            text += f"\n## {name.capitalize()}\n\n{begin}{end}\n"
        before, _, rest = text.partition(begin)
        _, closed, after = rest.partition(end)
        if not closed:
            raise UserError(f"{page} has {begin} but no {end} after it.")
        text = "\n\n".join([before + begin, *paragraphs, end + after])
    write_text(page, text)
    print(f"Wrote {page}")
