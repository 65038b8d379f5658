"""Write results/verification.md, and the verdicts in verification.md."""

import textwrap
from pathlib import Path

from matplotlib.figure import Figure

from ..drawing import panels, save
from ..pages import NOT_RUN, anchor, markdown, update_page, write_page
from ..paper.plan import PUBLISHED, TRUE_SIZE
from .report import Finding, Report
from .studies import STUDIES, Study

Reports = dict[str, Report | None]  # By coupling.

RESULTS = "results/verification.md"

INTRODUCTION = """\
Every study of `contrib/verify`. [Verification](../verification.md) has the
symbols, says what can be trusted, and explains the missed targets.

Unless a study says otherwise, it uses the defaults at a/h = 4.8, with a shear
rate of 1 and ρa²γ̇/η = 0.01. A box is given as x × y × z. A figure in brackets
is the error. A reference marked *derived* was worked out for this project and
not checked against a publication, and one marked *recalled* was not looked up.
A *calibrated* figure is no evidence, as the shell's radius was chosen to meet
it."""


def redraw(documents: Path) -> None:
    """Write both pages and figures/ in `documents`."""
    sections = {"Overview": [overview(documents)]}
    for study in STUDIES.values():
        reports = study.reports(documents)
        parts = [textwrap.fill(study.description, 100), table(study, reports)]
        if any(report and report.curves for report in reports.values()):
            file = f"figures/verification-{study.name}.png"
            save(figure(study, reports), documents / file)
            parts.append(f"![{study.title}](../{file})")
        sections[study.title] = parts
    write_page(documents / RESULTS, "Results of the verification",
               "contrib/verify --redraw", INTRODUCTION, sections)
    update_page(documents / "verification.md", "Verification",
                {"overview": [verdicts(documents)]})


def tally(report: Report | None) -> str:
    if report is None:
        return NOT_RUN
    met, missed = report.count(True), report.count(False)
    return f"missed {missed} of {met + missed}" if missed else "met"


def verdicts(documents: Path) -> str:
    """The studies, grouped by how the defaults fare."""
    met: list[str] = []
    missed: list[str] = []
    not_run: list[str] = []
    for study in STUDIES.values():
        report = study.reports(documents)[TRUE_SIZE]
        link = f"[{study.name}]({RESULTS}{anchor(study.title)})"
        if report is None:
            not_run.append(link)
        elif misses := report.count(False):
            missed.append(f"{link} ({misses}/{misses + report.count(True)})")
        else:
            met.append(link)
    groups = {"All met": met, "Some **missed** (how many)": missed,
              NOT_RUN.capitalize(): not_run}
    return markdown(["Targets", "Studies"], [
        [verdict, ", ".join(links)] for verdict, links in groups.items()
        if links])


def overview(documents: Path) -> str:
    rows = []
    for study in STUDIES.values():
        reports = study.reports(documents)
        default, published = reports[TRUE_SIZE], reports.get(PUBLISHED)
        rows.append([f"[{study.name}]({anchor(study.title)})", study.target,
                     tally(default),
                     f"{default.core_seconds:.0f}" if default else "",
                     tally(published) if published else ""])
    return markdown(["Study", "Target", "Defaults", "Core seconds",
                     "Published coupling"], rows)


def table(study: Study, reports: Reports) -> str:
    reports = {coupling: report for coupling, report in reports.items()
               if report or coupling == TRUE_SIZE}
    targets = {finding.case: finding.target for report in reports.values()
               if report for finding in report.findings}
    columns = ([coupling.capitalize() for coupling in reports]
               if len(reports) > 1 else ["Measured"])
    return markdown(["Case", "Target", *columns], [
        [case, target, *(_cell(report, case) for report in reports.values())]
        for case, target in (targets or {study.title: study.target}).items()])


def _cell(report: Report | None, case: str) -> str:
    if report is None:
        return NOT_RUN
    return "".join(_mark(finding) for finding in report.findings
                   if finding.case == case)


def _mark(finding: Finding) -> str:
    return finding.measured + (", **missed**" if finding.met is False else "")


def figure(study: Study, reports: Reports) -> Figure:
    drawing, (axes,) = panels(1, width=6.4, row_height=2.6)
    colors: dict[str, str] = {}
    ticks: set[float] = set()
    for coupling, report in reports.items():
        for name, points in report.curves.items() if report else ():
            x, y = zip(*sorted(points))
            if study.has_traces:
                axes.plot(x, y, label=name)
                continue
            ticks.update(x)
            axes.loglog(x, y, "o-" if coupling == TRUE_SIZE else "x--",
                        color=colors.setdefault(name, f"C{len(colors)}"),
                        label=name + ("" if coupling == TRUE_SIZE
                                      else f", {coupling}"))
    axes.set(**dict(zip(("xlabel", "ylabel"), study.axes or ())))
    if ticks:
        axes.set_xticks(sorted(ticks), [f"{tick:g}" for tick in sorted(ticks)])
        axes.set_xticks([], minor=True)
    axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    return drawing
