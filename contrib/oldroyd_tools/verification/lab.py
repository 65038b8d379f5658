"""Where a study has its runs done."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from .. import machine
from ..cases import Case, write_text
from ..results import Results
from ..runner import Runner, Status
from . import setups
from .setups import RESOLUTION, Settings, Triple

Item = TypeVar("Item")

QUICK_COARSENING = 0.55
COMMON_INPUT = "subsection Output\n  set Field interval = none\nend\n"


class RunFailed(Exception):
    """A study cannot go on, as one of its runs did not finish."""


class Lab:
    """Runs cases for one study with one coupling, and adds up their cost.

    A run's directory is named after its settings and the program's bytes. So
    studies share equal runs, and a rebuilt program does them all again.
    """

    def __init__(self, runner: Runner, output: Path, coupling: str,
                 quick: bool) -> None:
        self.runner, self.coupling, self.quick = runner, coupling, quick
        self.directory = output / _digest(machine.find_program().read_bytes())
        self.costs: dict[str, float] = {}  # Core seconds, by run.
        self.version = ""

    def box(self, size: Triple, resolution: float = RESOLUTION) -> Settings:
        return setups.box(size, self.resolution(resolution))

    def grid(self, size: Triple, resolution: float) -> Settings:
        return setups.grid(size, self.resolution(resolution))

    def resolution(self, full: float = RESOLUTION) -> float:
        return full * QUICK_COARSENING if self.quick else full

    def some(self, cases: Sequence[Item], quick: int = 1) -> Sequence[Item]:
        """All of the cases, or for a quick look the first few."""
        return cases[:quick] if self.quick else cases

    def run(self, *runs: Settings, may_stop: bool = False) -> list[Results]:
        """The results of the runs, which are done side by side."""
        file = self.directory / "common.prm"
        write_text(file, COMMON_INPUT)
        cases = [self._case(file, settings) for settings in runs]
        distinct = list({case.name: case for case in cases}.values())
        statuses = self.runner.run(distinct, self._account_for)
        if self.runner.interrupted:
            raise KeyboardInterrupt
        for case, status in zip(distinct, statuses):
            if status == Status.REFUSED or not (may_stop
                                                or status == Status.FINISHED):
                raise RunFailed(f"run {case.name} {status.value}")
        results = [Results(case.directory) for case in cases]
        self.version = results[0].summary.get("version", "")
        return results

    def core_seconds(self, results: Results) -> float:
        return self.costs[results.directory.name]

    def _case(self, file: Path, settings: Settings) -> Case:
        text = {key: str(value) for key, value in sorted(settings.items())}
        text["Method/Coupling"] = self.coupling
        return Case(file, text, self.directory / _digest(str(text).encode()))

    def _account_for(self, case: Case, status: Status) -> None:
        record = case.read_record()
        self.costs[case.name] = record.core_seconds if record else 0
        if status == Status.FINISHED:
            # Together they would take gigabytes, and nothing resumes from them.
            for checkpoint in case.directory.glob("checkpoint*.bin"):
                checkpoint.unlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]
