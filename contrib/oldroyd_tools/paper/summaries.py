"""The small record of each run, from which all figures and tables are made."""

import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from ..cases import Case, write_text
from ..classifier import Outcome
from ..results import Array, Results
from ..runner import Status
from .plan import Experiment

PATH_TOLERANCE = 0.003  # In radii.
MAX_PATH_POINTS = 300


@dataclass(frozen=True)
class Summary:
    file: str
    settings: dict[str, str]  # Those that were set over the file's.
    parameters: dict[str, str]  # All of them.
    version: str
    status: str
    time: float
    steps: int
    ranks: int
    core_seconds: float
    peak_memory_mb: float
    max_trace: float
    min_gap: float  # In radii.
    omega: float  # Of sphere 0 at the end.
    omega_drift: float  # Its change over the last tenth of the run.
    outcome: str | None
    reason: str | None
    path: list[list[float]]  # Rows of t, then x, y, z of each of two spheres.

    @property
    def failed(self) -> bool:
        return self.status == Status.FAILED

    def centers(self, times: Array) -> Array:
        """By [time, sphere, axis], linear between the rows of the path."""
        t, *columns = np.transpose(self.path)
        return np.transpose([np.interp(times, t, column)
                             for column in columns]).reshape(-1, 2, 3)

    def separation(self, times: Array) -> Array:
        centers = self.centers(times)
        return centers[:, 0] - centers[:, 1]


class Summaries:
    """A directory with one JSON file for each run."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory

    def get(self, experiment: Experiment) -> Summary | None:
        """Nothing if it has not been run, or only with other settings."""
        path = self.directory / f"{experiment.name}.json"
        if not path.is_file():
            return None
        summary = Summary(**json.loads(path.read_bytes()))
        return summary if summary.settings == experiment.settings else None

    def sound(self, experiment: Experiment) -> Summary | None:
        """As get(), but nothing for a run that failed."""
        summary = self.get(experiment)
        return summary if summary and not summary.failed else None

    def outcome(self, experiment: Experiment) -> Outcome | None:
        summary = self.get(experiment)
        return Outcome(summary.outcome) if summary else None

    def add(self, case: Case, status: Status) -> None:
        text = json.dumps(asdict(summarize(case, status)), indent=1)
        # A row of the path fits on a line.
        text = re.sub(r"\[\n[^][]*\]", lambda row: "".join(row[0].split()),
                      text)
        write_text(self.directory / f"{case.name}.json", text + "\n")


def summarize(case: Case, status: Status) -> Summary:
    results = Results(case.directory)
    record, verdict = case.read_record(), case.verdict()
    time, omega = results.time, results.spheres["wy"][:, 0]
    radius = results.radii.mean()
    path = []
    if verdict:
        rows = np.column_stack([time, results.vectors().reshape(-1, 6)])
        path = thin(rows, PATH_TOLERANCE * radius).round(5).tolist()

    return Summary(
        file=f"prm/{case.file.name}", settings=case.settings,
        parameters=results.settings, version=results.summary["version"],
        status=status.value, time=_brief(time[-1]), steps=time.size - 1,
        ranks=results.summary["ranks"],
        core_seconds=round(record.core_seconds, 1) if record else 0,
        peak_memory_mb=round(results.summary["peak_memory_mb"]),
        max_trace=_brief(results.flow["max_trace"].max()),
        min_gap=_brief(results.flow["min_gap"].min() / radius),
        omega=_brief(omega[-1]),
        omega_drift=_brief(omega[-1] - np.interp(0.9 * time[-1], time, omega)),
        outcome=verdict.outcome.value if verdict else None,
        reason=verdict.reason if verdict else None, path=path)


def thin(rows: Array, tolerance: float) -> Array:
    """Few of the rows (t, ...), between which lines stay within tolerance."""
    time = rows[:, 0]
    kept = np.isin(time, time[[0, -1]])
    while kept.sum() < MAX_PATH_POINTS:
        error = np.max([abs(np.interp(time, time[kept], column[kept]) - column)
                        for column in rows.T[1:]], axis=0)
        if not error.max() > tolerance:
            break
        kept[error.argmax()] = True
    return rows[kept]


def _brief(number: float) -> float:
    return float(f"{number:.6g}")
