"""Layout for the terminal."""

import textwrap

WIDTH = 80


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip()
                     for row in rows)


def paragraph(text: str, bullet: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=bullet,
                         subsequent_indent=" " * len(bullet),
                         break_long_words=False, break_on_hyphens=False)
