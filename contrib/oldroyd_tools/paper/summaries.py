"""The small record of each run, from which all figures and tables are made."""

import csv
import io
import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path

import numpy as np

from ..cases import Case, write_text
from ..classifier import Outcome
from ..results import Array, Results
from ..runner import Status
from .film import film_figures
from .plan import Experiment

PATH_TOLERANCE = 0.003  # In radii.
MAX_PATH_POINTS = 300
STUDIES = {"prm/free_sphere.prm": "confinement.csv",
           "prm/fixed_center.prm": "rotation.csv",
           "prm/two_spheres.prm": "encounters.csv"}


@dataclass(frozen=True)
class Summary:
    file: str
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
    outcome: str  # Both are empty unless there are two spheres.
    reason: str
    settings: dict[str, str]  # Those that were set over the file's.
    path: list[list[float]]  # Rows of t, then x, y, z of each of two spheres.
    film: dict[str, float] = field(default_factory=dict)  # See film_figures().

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


COLUMNS = {column.name: column.type for column in fields(Summary)}


class Summaries:
    """A directory with a CSV table for each study, and in it a row for each
    run. A cell that is not text holds JSON."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.by_name = self._read()

    def get(self, experiment: Experiment) -> Summary | None:
        """Nothing if it has not been run, or only with other settings."""
        summary = self.by_name.get(experiment.name)
        is_current = summary and summary.settings == experiment.settings
        return summary if is_current else None

    def sound(self, experiment: Experiment) -> Summary | None:
        """As get(), but nothing for a run that failed."""
        summary = self.get(experiment)
        return summary if summary and not summary.failed else None

    def outcome(self, experiment: Experiment) -> Outcome | None:
        summary = self.get(experiment)
        return Outcome(summary.outcome) if summary else None

    def add(self, name: str, summary: Summary) -> None:
        # Another command may have added to the tables meanwhile.
        self.by_name = self._read() | {name: summary}
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        table.writerow(["name", *COLUMNS])
        table.writerows([other, *map(_cell, asdict(row).values())]
                        for other, row in sorted(self.by_name.items())
                        if row.file == summary.file)
        write_text(self.directory / STUDIES[summary.file], text.getvalue())

    def _read(self) -> dict[str, Summary]:
        summaries = {}
        # Version 0.1.0 wrote a file for each run.
        for path in self.directory.glob("*-h*.json"):
            old = json.loads(path.read_bytes())
            old |= {key: old[key] or "" for key in ("outcome", "reason")}
            summaries[path.stem] = Summary(*(old[key] for key in COLUMNS
                                             if key in old))

        for path in (self.directory / name for name in STUDIES.values()):
            if path.is_file():
                lines = path.read_text(encoding="utf-8").splitlines()
                for row in csv.DictReader(lines):
                    summaries[row["name"]] = Summary(*(
                        row[key] if kind is str else json.loads(row[key])
                        for key, kind in COLUMNS.items() if key in row))
        return summaries


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, separators=(",", ":"))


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
        version=results.summary["version"],
        status=status.value, time=_brief(time[-1]), steps=time.size - 1,
        ranks=results.summary["ranks"],
        core_seconds=round(record.core_seconds, 1) if record else 0,
        peak_memory_mb=round(results.summary["peak_memory_mb"]),
        max_trace=_brief(results.flow["max_trace"].max()),
        min_gap=_brief(results.flow["min_gap"].min() / radius),
        omega=_brief(omega[-1]),
        omega_drift=_brief(omega[-1] - np.interp(0.9 * time[-1], time, omega)),
        outcome=verdict.outcome.value if verdict else "",
        reason=verdict.reason if verdict else "", path=path,
        film=film_figures(results) if verdict else {})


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
