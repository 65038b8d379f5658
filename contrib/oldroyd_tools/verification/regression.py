"""Tell whether a study has come out worse than the manual states."""

import re
import subprocess
from pathlib import Path

from .report import Finding, Report

# Another processor rounds otherwise, and a crowd amplifies that. So the error
# of a met target may grow by a share of its bound, and that of a missed one by
# a share of itself.
SLACK_IF_MET = 0.25
SLACK_IF_MISSED = 0.1

NUMBER = r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?%?"


def stated_report(summary: Path) -> Report | None:
    """The summary as it was last committed, or outside git as it is now.

    Each run overwrites the file, so a regression would show only once if it
    were judged by that.
    """
    try:
        return Report.parse(subprocess.run(
            ["git", "show", f"HEAD:./{summary.name}"], cwd=summary.parent,
            capture_output=True, check=True).stdout)
    except (OSError, subprocess.CalledProcessError):
        return Report.read(summary)


def _value(text: str) -> float:
    return float(text.rstrip("%")) / (100 if text.endswith("%") else 1)


def error_and_bound(finding: Finding) -> tuple[float, float] | None:
    """Both as the manual prints them. A target such as a sign has neither."""
    measured, target = finding.measured, finding.target
    values = [_value(text) for text in re.findall(NUMBER, measured)]
    if not values:
        return None
    if match := re.fullmatch(f"under ({NUMBER})", target):
        return max(abs(value) for value in values), _value(match[1])
    if match := re.fullmatch(f"at least ({NUMBER})", target):
        return (1 / values[0], 1 / _value(match[1])) if values[0] > 0 else None
    if match := re.fullmatch(f"(.+) ± ({NUMBER})", target):
        bound = _value(match[2])
        if error := re.search(rf"\(({NUMBER})", measured):
            return abs(_value(error[1])), bound
        if re.fullmatch(NUMBER, match[1]):
            return max(abs(value - _value(match[1])) for value in values), bound
    return None


def is_worse(finding: Finding, stated: Finding | None) -> bool:
    is_missed = finding.met is False
    if stated is None or (is_missed and stated.met is not False):
        return is_missed
    now, before = error_and_bound(finding), error_and_bound(stated)
    if now is None or before is None:
        # A figure that can no longer be read, such as a NaN, has got worse.
        return is_missed and before is not None
    error, bound = before
    slack = SLACK_IF_MET * bound if stated.met else SLACK_IF_MISSED * error
    return now[0] > error + slack


def regressions(report: Report, stated: Report | None) -> list[str]:
    """A line for each finding that is worse than the `stated` one."""
    earlier = {old.case: old for old in stated.findings} if stated else {}
    lines = []
    for finding in report.findings:
        old = earlier.get(finding.case)
        if is_worse(finding, old):
            lines.append(f"{finding}; the manual has "
                         + (old.measured if old else "no figure"))
    return lines
