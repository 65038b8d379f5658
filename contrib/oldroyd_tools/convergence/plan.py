"""The runs that a study of convergence needs, before any is done."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..cases import RESUMABLE_KEYS, Case, write_text
from ..launch import UserError
from ..results import settings_text
from .grids import check_grids, choose_grids
from .inputs import Overview, beside, check, resolve

CELLS = "Domain/Cells across the gap"
MINIMAL_GAP = "Method/Minimal gap"
MARK = "# Written by oldroyd_spheres-converge: what its runs have in common.\n"


@dataclass(frozen=True)
class Plan:
    settings: dict[str, str]  # All those of the user's own run.
    own: Overview
    grids: list[Overview]  # The coarsest first.
    output: Path
    ranks: int

    @property
    def end_time(self) -> float:
        return float(self.settings["Time/End time"])

    @property
    def common_file(self) -> Path:
        return self.output / "common.prm"

    def write_common_file(self) -> None:
        write_text(self.common_file, _common_text(self.settings))

    def case(self, grid: Overview, step: float | None = None) -> Case:
        """The run on a grid, with the user's step unless another is given."""
        name = f"cells-{grid.cells[2]}"
        settings = _changes(self.settings, grid.cells[2])
        if step:
            name += "-shorter-step"
            settings["Time/Step"] = f"{step:.12g}"
        return Case(self.common_file.absolute(), settings, self.output / name,
                    memory=grid.memory)


def make_plan(file: Path, assignments: Sequence[str] = (), *,
              cells: Sequence[int] | None = None, output: Path | None = None,
              ranks: int = 1) -> Plan:
    """Check the input on every grid. This leaves no file behind.

    `assignments` are the program's --set, as in "Time/End time=2".
    """
    own = check(file, assignments, ranks)
    if own.refusal:
        raise UserError(own.refusal)
    counts = check_grids(own, cells) if cells else choose_grids(own)
    output = output or beside(own.directory, "converge")
    _refuse_to_overwrite(output, file, own)
    settings = _with_end_time(resolve(file, assignments, ranks))

    with tempfile.TemporaryDirectory() as scratch:
        common = Path(scratch, "common.prm")
        write_text(common, _common_text(settings))
        grids = [own if count == own.cells[2]
                 else _check_grid(common, settings, count, ranks)
                 for count in counts]
    return Plan(settings, own, grids, output, ranks)


def _with_end_time(settings: dict[str, str]) -> dict[str, str]:
    """The settings with an End strain turned into a time that all runs share.
    """
    if (strain := settings.get("Time/End strain", "none")) == "none":
        return settings
    try:
        end = float(strain) / abs(float(settings["Flow/Shear rate"]))
    except (KeyError, ValueError, ZeroDivisionError):
        raise UserError(
            "Time/End strain: the runs are compared at one time, which a "
            "strain gives beforehand only at a constant Flow/Shear rate. Set "
            "Time/End time in its place.") from None
    return settings | {"Time/End strain": "none", "Time/End time": repr(end)}


def _common_text(settings: dict[str, str]) -> str:
    """What may change on resuming is left out, as a new file starts over."""
    common = settings | {"Output/Field interval": "none"}
    return MARK + settings_text({
        key: value for key, value in common.items()
        if key.lower() not in RESUMABLE_KEYS
        and key not in (CELLS, MINIMAL_GAP)})


def _changes(settings: dict[str, str], cells: int) -> dict[str, str]:
    """What a grid's run adds to the common file."""
    # A minimal gap of the user's own shapes the paths, so it keeps its length.
    gap = settings[MINIMAL_GAP]
    if gap != "auto":
        gap = f"{float(gap) * cells / float(settings[CELLS]):.15g}"
    return {CELLS: str(cells), MINIMAL_GAP: gap,
            **{key: value for key, value in settings.items()
               if key.lower() in RESUMABLE_KEYS}}


def _check_grid(common: Path, settings: dict[str, str], cells: int,
                ranks: int) -> Overview:
    changes = _changes(settings, cells)
    try:
        return check(common, [f"{key}={changes[key]}" for key in changes],
                     ranks)
    except UserError as error:
        reason = re.sub(rf"{re.escape(str(common))}[:\d]* |--set: ", "",
                        str(error))
        if MINIMAL_GAP in reason:
            reason += " The gap keeps its length, so it spans more cells here."
        raise UserError(
            f"The program refuses {cells} cells across the gap. Name other "
            f"grids with --cells, or mend this:\n{reason}") from error


def _refuse_to_overwrite(output: Path, file: Path, own: Overview) -> None:
    common = output / "common.prm"
    if output.exists() and not output.is_dir():
        reason = "is a file"
    elif ((output / "flow.csv").exists()
          or output.resolve() == own.directory.resolve()):
        reason = "is the directory of a run"
    elif common.exists() and (
            common.samefile(file)
            or not common.read_bytes().startswith(MARK.encode())):
        reason = f"holds a {common.name} that would be overwritten"
    else:
        return
    raise UserError(f"{output} {reason}. Name another directory with --output.")
