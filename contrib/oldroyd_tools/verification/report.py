"""What a study found. It is kept as JSON, and the page is made from it."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..cases import write_text
from ..results import Array


def worst(values: Iterable[float], reference: float) -> float:
    """The value farthest from the reference, or NaN if there is one."""
    return max(values, key=lambda value: (math.isnan(value),
                                          abs(value - reference)))


def _vector(value: Array) -> str:
    return ", ".join(f"{round(entry, 3) + 0:.3f}" for entry in value)


@dataclass(frozen=True)
class Finding:
    case: str
    measured: str
    target: str
    met: bool | None  # None if the run was cut short, and has no verdict.
    error: float | None = None  # In units of the target's bound, if it has one.

    @property
    def verdict(self) -> str:
        return {True: "met", False: "MISSED", None: "open"}[self.met]

    def __str__(self) -> str:
        target = f"; target {self.target}" if self.target else ""
        return f"{self.case}: {self.measured}{target}"


@dataclass
class Report:
    findings: list[Finding] = field(default_factory=list)
    curves: dict[str, list[list[float]]] = field(default_factory=dict)
    version: str = ""
    runs: int = 0
    core_seconds: float = 0.0

    def state(self, case: str, measured: str, target: str = "",
              met: bool | None = None) -> None:
        self.findings.append(
            Finding(case, measured, target, None if met is None else bool(met)))

    def judge(self, case: str, measured: str, target: str, error: float,
              bound: float) -> None:
        """State a result whose target is an `error` of at most `bound`."""
        share = round(float(error / bound), 3) if math.isfinite(error) else None
        self.findings.append(
            Finding(case, measured, target, bool(error <= bound), share))

    def compare(self, case: str, value: float, reference: float,
                bound: float) -> None:
        error = value - reference
        self.judge(case, f"{value:.5g} ({error:+.2g})",
                   f"{reference:.5g} ± {bound:g}", abs(error), bound)

    def compare_worst(self, case: str, values: Sequence[float],
                      reference: float, bound: float) -> None:
        self.compare(case, worst(values, reference), reference, bound)

    def compare_vector(self, case: str, value: Array, reference: Array,
                       bound: float) -> None:
        error = math.dist(value, reference)
        self.judge(case, f"{_vector(value)} ({error:.2g})",
                   f"{_vector(reference)} ± {bound:g}", error, bound)

    def compare_relative(self, case: str, value: float, reference: float,
                         bound: float) -> None:
        error = value / reference - 1
        self.judge(case, f"{value:.5g} ({100 * error:+.2f}%)",
                   f"{reference:.5g} ± {100 * bound:g}%", abs(error), bound)

    def limit(self, case: str, value: float, bound: float) -> None:
        self.judge(case, f"{value:.2g}", f"under {bound:g}", value, bound)

    def at_least(self, case: str, value: float, bound: float) -> None:
        self.judge(case, f"{value:.3g}", f"at least {bound:g}",
                   bound / value if value > 0 else math.inf, 1)

    def limit_percent(self, case: str, value: float, bound: float) -> None:
        self.judge(case, f"{100 * value:.3g}%", f"under {100 * bound:g}%",
                   value, bound)

    def plot(self, curve: str, x: float, error: float) -> None:
        """Add a point to the study's figure, whose axes are logarithmic."""
        if math.isfinite(error) and error != 0:
            self.curves.setdefault(curve, []).append(
                [float(f"{number:.4g}") for number in (x, abs(error))])

    def trace(self, curve: str, x: Array, y: Array) -> None:
        """Add a whole curve to a figure with plain axes."""
        every = max(1, len(x) // 80)
        self.curves[curve] = [[float(f"{number:.4g}") for number in point]
                              for point in zip(x[::every], y[::every])]

    def count(self, met: bool) -> int:
        return sum(finding.met is met for finding in self.findings)

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self), indent=1,
                                    ensure_ascii=False) + "\n")

    @staticmethod
    def read(path: Path) -> "Report | None":
        return Report.parse(path.read_bytes()) if path.is_file() else None

    @staticmethod
    def parse(text: bytes) -> "Report":
        content = json.loads(text)
        findings = [Finding(**entry) for entry in content.pop("findings")]
        return Report(findings, **content)
