"""The tests in a file, and the choice among them.

A test is a run of rows with the same columns filled and the same name. Its
rows and columns are a `Block` of a table.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..launch import UserError
from .alignment import NAMING
from .cells import Row, any_number, is_filled
from .header import Column
from .kinds import FEWEST_POINTS, KINDS, Kind
from .quantities import STRESS, Quantity, plain
from .sheets import read_sheets
from .table import Table, find_tables


@dataclass(frozen=True)
class Block:
    table: Table
    name: str
    columns: list[Column]
    rows: list[Row]

    @property
    def line(self) -> int:
        """The header's, unless another test stands between."""
        is_first = not self.rows or self.rows[0] is self.table.rows[0]
        return self.table.header.line if is_first else self.rows[0].line

    @property
    def place(self) -> str:
        name = f' ("{self.name}")' if self.name else ""
        return f"{self.table.source}:{self.line}{name}"


def read_blocks(path: Path, kind: Kind, choice: int | str | None,
                names: list[str] | None = None) -> list[Block]:
    """The file's test of that kind, or those that `choice` picks."""
    tables = [table for sheet in read_sheets(path)
              for table in find_tables(sheet, names, kind.columns_option)]
    blocks = [block for table in tables for block in _blocks(table, kind)]
    if not blocks:
        raise _no_test(path, tables, kind)
    chosen = _choose(blocks, kind, str(choice or "").strip())
    for block in chosen:
        if block.table.fault:
            raise block.table.fault
    for block in blocks:
        if any(_is_stray(block, other) for other in chosen
               if not any(block is taken for taken in chosen)):
            block.table.warn(f'Left out "{block.name}", which its name sets '
                             "apart from the test.", block.rows[0].line)
    return chosen


def _is_stray(block: Block, test: Block) -> bool:
    """Whether it is a row or two beside the test, perhaps with a typo."""
    return (block.table is test.table and block.name != test.name
            and len(block.rows) < FEWEST_POINTS
            and 1 in (block.rows[0].line - test.rows[-1].line,
                      test.rows[0].line - block.rows[-1].line))


def _blocks(table: Table, kind: Kind) -> Iterator[Block]:
    groups = _side_by_side(table)
    for group in groups:
        if kind.lacks(group):
            continue
        columns = [column for column in group if kind.uses(column)]
        if table.fault:
            if not any(column.quantity in kind.foreign for column in group):
                yield Block(table, table.title, columns, [])
            continue
        title = table.title
        if len(groups) > 1:
            title = (next(filter(None, (table.above[column.index]
                                        for column in group)), "")
                     or f"column {group[0].index + 1}")
        for label, rows in _runs(table, kind, group):
            yield Block(table, label or title, columns, rows)


def _side_by_side(table: Table) -> list[list[Column]]:
    """An empty column, or a heading that comes again, parts two tables."""
    def is_whole(columns: list[Column]) -> bool:
        return any(not kind.lacks(columns) for kind in KINDS)

    groups: list[list[Column]] = [[]]
    for i, column in enumerate(table.columns):
        left = groups[-1]
        if is_whole(left) and is_whole(table.columns[i:]) and (
                "" in table.header.cells[left[-1].index:column.index]
                or any(other.quantity == column.quantity for other in left)):
            groups.append([])
        groups[-1].append(column)
    return groups


def _runs(table: Table, kind: Kind,
          columns: list[Column]) -> Iterator[tuple[str, list[Row]]]:
    def filled(row: Row) -> list[Column]:
        return [column for column in columns if is_filled(row[column.index])]

    def is_foreign(row: Row) -> bool:
        """A row that only lacks a value stays with its neighbors."""
        found = filled(row)
        return (any(column.quantity in kind.foreign for column in found)
                or bool(found) and not any(map(kind.uses, found)))

    for (label, foreign), run in itertools.groupby(
            _labelled(table), lambda pair: (pair[0], is_foreign(pair[1]))):
        rows = [row for _, row in run]
        while rows and not filled(rows[-1]):  # A longer test stands beside it.
            rows.pop()
        if not foreign and any(not kind.lacks(filled(row)) for row in rows):
            yield label, rows
        elif foreign and not label and not kind.lacks(filled(rows[0])):
            table.warn(kind.foreign_note, rows[0].line)


def _labelled(table: Table) -> list[tuple[str, Row]]:
    """Each row with its test's name, from columns such as `Action Name`."""
    parts = []
    for index, heading in enumerate(table.header.cells):
        if NAMING.fullmatch(heading) or not (index or heading):
            cells = list(itertools.accumulate(
                (row[index] for row in table.rows), _name_below))
            if len(set(cells)) * FEWEST_POINTS <= len(cells):
                parts.append(cells)
    labels = [", ".join(filter(None, (part[i] for part in parts)))
              for i in range(len(table.rows))]
    pairs = list(zip(labels, table.rows))
    if len(list(itertools.groupby(labels))) > len(labels) / 2:
        pairs.sort(key=lambda pair: pair[0])  # The samples take turns.
    return pairs


def _name_below(above: str, cell: str) -> str:
    """A name may stand in a test's first row alone, or vary in its spelling."""
    old, new = (plain(name).casefold().strip(".") for name in (above, cell))
    return cell if new and new != old else above


def _is_sweep(block: Block, kind: Kind) -> bool:
    """Not so an amplitude sweep, a pre-shear at one rate, or a creep test."""
    def is_held(quantities: tuple[Quantity, ...], within: float) -> bool:
        for column in block.columns:
            if column.quantity in quantities:
                values = np.array([any_number(row[column.index])
                                   for row in block.rows], dtype=float)
                values = np.sort(values[np.isfinite(values)])
                if values.size:
                    middle = values[values.size // 2]
                    return np.isclose(values, middle, within, 0).mean() > 0.7
        return False

    return bool(block.table.fault) or not (
        len(block.rows) < FEWEST_POINTS or is_held(kind.needs[0], 0.1)
        or is_held((STRESS,), 1e-4))


def _choose(blocks: list[Block], kind: Kind, choice: str) -> list[Block]:
    """The numbers count all blocks, but only sweeps are offered."""
    sweeps = [block for block in blocks if _is_sweep(block, kind)] or blocks
    if choice == "all":
        return sweeps
    if re.fullmatch(r"\d{1,9}(, ?\d{1,9})*", choice):
        numbers = dict.fromkeys(map(int, choice.split(",")))
        if all(1 <= i <= len(blocks) for i in numbers):
            return [blocks[i - 1] for i in numbers]
    exact = [block for block in blocks
             if choice and block.name.lower() == choice.lower()]
    named = exact or [block for block in sweeps if not choice.isdigit()
                      and choice.lower() in block.name.lower()]
    if len(named) == 1:
        return named

    offers = [f"{i} for line {block.line}"
              + (f' ("{block.name}")' if block.name else "")
              for i, block in enumerate(blocks, 1)
              if any(block is offered for offered in named or sweeps)]
    gap = "\n  " if any(block.name for block in blocks) else " "
    raise blocks[-1].table.error(
        f"Which {kind.name} is meant? Give {kind.block_option}{gap}"
        + f",{gap}".join(offers) + f",{gap}or all to fit them as one."
        * (len(offers) > 1), blocks[-1].line)


def _no_test(path: Path, tables: list[Table], kind: Kind) -> UserError:
    remedy = ("Name the columns in a line above the numbers, or give "
              f'{kind.columns_option} "{kind.example}".')
    for table in tables:
        if not kind.lacks(table.columns):
            if table.fault:
                return table.fault
            return table.error(f"No rows below this header hold a {kind.name}. "
                               + (kind.foreign_note * bool(table.warnings)))
    for table in tables:
        lacking = kind.lacks(table.columns)
        if len(lacking) < len(kind.needs):
            return table.error(f"No column is known as {' or '.join(lacking)}. "
                               + remedy)
    for table, other in itertools.product(tables, KINDS):
        if not other.lacks(table.columns):
            return table.error(f"This is a {other.name}, not a {kind.name}. "
                               f"Give it {other.argument}.")
    names = ", ".join(group[0].name for group in kind.needs)
    return UserError(f"{path}:1: Found no table of {names}. {remedy}")
