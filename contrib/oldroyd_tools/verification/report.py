"""What a study found. It is kept as JSON, and the page is made from it."""

import json
import math
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..cases import write_text


@dataclass(frozen=True)
class Finding:
    case: str
    measured: str
    target: str
    met: bool | None  # None for a figure that is only reported.

    @property
    def verdict(self) -> str:
        return {True: "met", False: "MISSED", None: "reported"}[self.met]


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

    def compare(self, case: str, value: float, reference: float,
                bound: float) -> None:
        error = value - reference
        self.state(case, f"{value:.5g} ({error:+.2g})",
                   f"{reference:.5g} ± {bound:g}", abs(error) <= bound)

    def compare_relative(self, case: str, value: float, reference: float,
                         bound: float) -> None:
        error = value / reference - 1
        self.state(case, f"{value:.5g} ({100 * error:+.2f}%)",
                   f"{reference:.5g} ± {100 * bound:g}%", abs(error) <= bound)

    def limit(self, case: str, value: float, bound: float) -> None:
        self.state(case, f"{value:.2g}", f"under {bound:g}", value < bound)

    def limit_percent(self, case: str, value: float, bound: float) -> None:
        self.state(case, f"{100 * value:.3g}%", f"under {100 * bound:g}%",
                   value < bound)

    def plot(self, curve: str, x: float, error: float) -> None:
        """Add a point to the study's figure, whose axes are logarithmic."""
        if math.isfinite(error) and error != 0:
            self.curves.setdefault(curve, []).append(
                [float(f"{number:.4g}") for number in (x, abs(error))])

    def count(self, met: bool) -> int:
        return sum(finding.met is met for finding in self.findings)

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self), indent=1,
                                    ensure_ascii=False) + "\n")

    @staticmethod
    def read(path: Path) -> "Report | None":
        if not path.is_file():
            return None
        content = json.loads(path.read_bytes())
        findings = [Finding(**entry) for entry in content.pop("findings")]
        return Report(findings, **content)
