"""Tell whether a study has come out worse than the manual states."""

import subprocess
from pathlib import Path

from .report import Finding, Report

# Another processor rounds otherwise, and a crowd amplifies that. So the error
# of a met target may grow by a share of its bound, and that of a missed one by
# a share of itself.
SLACK_IF_MET = 0.25
SLACK_IF_MISSED = 0.1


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


def is_worse(finding: Finding, stated: Finding | None) -> bool:
    is_missed = finding.met is False
    if stated is None or (is_missed and stated.met is not False):
        return is_missed
    if finding.error is None or stated.error is None:
        # A figure that is no longer finite has got worse.
        return is_missed and stated.error is not None
    slack = SLACK_IF_MET if stated.met else SLACK_IF_MISSED * stated.error
    return finding.error > stated.error + slack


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
