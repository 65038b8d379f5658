"""Run a parameter file over a grid of settings, and collect one table.

Separate the values of a key by "|". Every combination is run:

  %(prog)s prm/quick.prm --set "Fluid/Relaxation time=0.1|0.5|1" \\
      --set "Method/Coupling=true size|published"

The same command again skips complete runs and resumes the others.
"""

import argparse
import csv
import hashlib
import io
import itertools
import re
import textwrap
from pathlib import Path

from . import machine, viscometry
from .cases import Case, write_text
from .classifier import DECIDED
from .launch import UserError
from .results import Results
from .runner import Runner, Status, exit_status

FLOW_COLUMNS = ["time", "shear_stress", "wall_stress", "n1", "n2", "flow_rate",
                "max_trace", "min_gap"]
SPHERE_COLUMNS = ["x", "y", "z", "vx", "vy", "vz", "wx", "wy", "wz"]
MAX_NAME_LENGTH = 120


def parse_grid(assignments: list[str]) -> dict[str, list[str]]:
    """The values of each key, from arguments "Section/Key=a|b|c"."""
    grid: dict[str, list[str]] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or "/" not in key:
            raise UserError(f'--set "{assignment}" is not of the form '
                            '"Section/Key=value|value|...".')
        if key.lower() == "output/directory":
            raise UserError("Each run has a directory of its own. Use "
                            "--output to say where they go.")
        # "||" belongs to an expression in t.
        values = [v.strip() for v in re.split(r"(?<!\|)\|(?!\|)", text)]
        key = next((k for k in grid if k.lower() == key.lower()), key)
        grid[key] = list(dict.fromkeys(grid.get(key, []) + values))
    return grid


def name_for(varied: dict[str, str]) -> str:
    """A directory name that depends on nothing but these settings."""
    words = [f"{key.partition('/')[2]}={value}"
             for key, value in sorted(varied.items())]
    name = re.sub(r"[^\w.,=+-]+", "_", ",".join(words), flags=re.ASCII)
    if (len(name) <= MAX_NAME_LENGTH
            and all(re.fullmatch(r"[A-Za-z0-9.+-]+( [A-Za-z]+)*", value)
                    for value in varied.values())):
        return name or "run"
    # Something was lost, so other values could give the same name.
    digest = hashlib.sha256(repr(words).encode()).hexdigest()
    return f"{name[:MAX_NAME_LENGTH]}-{digest[:8]}"


def table_row(case: Case, status: Status) -> dict[str, object]:
    """A case's settings, outcome, cost, last state and steady means."""
    row: dict[str, object] = {"name": case.name, **case.settings,
                              "status": status.value}
    if verdict := case.verdict():
        row.update(outcome=verdict.outcome.value, reason=verdict.reason)
    if record := case.read_record():
        row["core_seconds"] = round(record.core_seconds, 1)
    try:
        results = Results(case.directory)
        row.update({name: results.flow[name][-1] for name in FLOW_COLUMNS})
        if "pressure_gradient" in results.flow:
            row["pressure_gradient"] = results.flow["pressure_gradient"][-1]
        if results.sphere_count > 0:
            row.update({name: results.spheres[name][-1, 0]
                        for name in SPHERE_COLUMNS})
        row.update(viscometry.as_row(viscometry.measure(results)))
    except (UserError, FileNotFoundError):
        pass  # The run has no results, as its status tells.
    return row


def write_table(path: Path, rows: list[dict[str, object]]) -> None:
    """Its columns are those of any row, with the steady means at the end."""
    def others(row: dict[str, object]) -> list[str]:
        return [name for name in row if name not in viscometry.COLUMNS]

    text = io.StringIO()
    columns = dict.fromkeys(itertools.chain(
        *sorted(map(others, rows), key=len, reverse=True),
        (name for name in viscometry.COLUMNS
         if any(name in row for row in rows))))
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(path, text.getvalue())


def repeat_warnings(case: Case) -> None:
    """They would otherwise stay unseen in the run's log."""
    try:
        warnings = Results(case.directory).warnings
    except UserError:
        return  # The run has no results, as its status tells.
    for text in warnings:
        print(textwrap.indent(f"Warning: {text}", "    "), flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="a parameter file")
    parser.add_argument("--set", action="append", default=[],
                        metavar='"Section/Key=a|b"', help="a key's values")
    parser.add_argument("-o", "--output", type=Path, metavar="DIRECTORY",
                        help="default: output/<name of the file>-sweep")
    machine.add_core_options(parser)
    parser.add_argument(
        "--stop-when-decided", action="store_true",
        help="stop a run of two spheres once its outcome is known")
    return parser.parse_args()


def main() -> int:
    options = parse_arguments()
    if not options.file.is_file():
        raise UserError(f"There is no file {options.file}.")
    output = options.output or Path("output", f"{options.file.stem}-sweep")
    grid = parse_grid(options.set)

    cases = []
    for values in itertools.product(*grid.values()):
        settings = dict(zip(grid, values))
        varied = {k: v for k, v in settings.items() if len(grid[k]) > 1}
        cases.append(Case(
            options.file.absolute(), settings, output / name_for(varied),
            DECIDED if options.stop_when_decided else frozenset()))

    runner = Runner(options.jobs, options.ranks)
    table = output / "sweep.csv"
    rows: dict[str, dict[str, object]] = {
        case.name: {"name": case.name, **case.settings,
                    "status": Status.WAITING.value} for case in cases}

    def report(case: Case, status: Status) -> None:
        repeat_warnings(case)
        rows[case.name] = table_row(case, status)
        write_table(table, list(rows.values()))

    statuses = runner.run(cases, report)
    print(f"Wrote {table}")
    return exit_status(statuses)
