"""A study's results, for the screen and as a file."""

import math
from collections.abc import Iterable
from pathlib import Path

from ..sweep import write_table
from . import quantities, steps
from .estimate import Estimate, Verdict
from .study import Row, Study
from .text import aligned, paragraph

LISTED_SPHERES = 3  # With more, the screen has one line for each quantity.
HEADER = ["Value", "Error bar", "Order", ""]


def write_csv(study: Study, path: Path) -> None:
    names = [run.directory.name for run in study.runs]
    write_table(path, [
        {"sphere": row.sphere, "quantity": row.name,
         **{key: getattr(row.estimate, key) for key in (
             "value", "bar", "order", "grid_error", "step_error", "noise")},
         "converged": str(row.estimate.converged and not study.doubts).lower(),
         "verdict": "in doubt" if study.doubts else row.estimate.verdict.value,
         **dict(zip(names, row.values))} for row in study.rows])


def describe(study: Study) -> str:
    count = study.runs[0].sphere_count
    blocks = [_introduction(study)]
    if count > LISTED_SPHERES:
        blocks.append(_crowd(study.rows, count))
    else:
        blocks += [_table(f"Sphere {sphere}", study.rows, sphere)
                   for sphere in range(count)]
    blocks += [_table("Flow", study.rows, None),
               "\n".join(map(paragraph, study.warnings)), _conclusion(study)]
    return "\n\n".join(block for block in blocks if block)


def with_bar(result: Estimate) -> tuple[str, str]:
    """The value, and a bar of two digits that covers its rounding too."""
    if not 0 < result.bar < math.inf:
        return f"{result.value:.6g}", f"{result.bar:g}"
    place = math.floor(math.log10(result.bar)) - 1
    value = round(result.value, -place) + 0.0  # Not -0.
    bar = 10.0**place * math.ceil(
        (result.bar + abs(value - result.value)) / 10.0**place - 1e-9)
    if -8 <= place <= 0:
        return f"{value:.{-place}f}", f"{bar:.{-place}f}"
    digits = math.floor(math.log10(abs(value))) - place if value else 0
    return f"{value:.{max(digits, 0) + 1}g}", f"{bar:.1e}"


def _introduction(study: Study) -> str:
    plan, start = study.plan, study.request.mean_from
    text = (f"Results at t = {plan.end_time:g}" if start is None
            else f"Means from t = {start:g} to {plan.end_time:g}")
    text += f", on {plan.grids[-1].cells[2]} cells across the gap."
    if plan.end_time > 0:
        *usual, shorter = (f"{steps.typical_step(run):.3g}"
                           for run in study.runs)
        text += (f" The grids' mean steps were {', '.join(usual)}, and the "
                 f"shorter one {shorter}.")
    return paragraph(text)


def _cells(result: Estimate) -> list[str]:
    value, bar = with_bar(result)
    order = "-" if result.order is None else f"{result.order:.1f}"
    flag = "" if result.converged else f"NOT CONVERGED: {result.verdict.value}"
    return [value if value[0] == "-" else f" {value}", f"+- {bar}", order, flag]


def _table(title: str, rows: list[Row], sphere: int | None) -> str:
    rows = [row for row in rows if row.sphere == sphere]
    shown = [row for row in rows if row.estimate.verdict != Verdict.NEGLIGIBLE]
    if not rows:
        return ""
    lines = [aligned([[title, *HEADER]] + [
        [f"  {row.name}", *_cells(row.estimate)] for row in shown])]
    if zero := _names(row for row in rows if row not in shown):
        lines.append(paragraph(f"Zero within the noise: {zero}", "  "))
    return "\n".join(lines)


def _crowd(rows: list[Row], count: int) -> str:
    lines = []
    for name in quantities.OF_SPHERES:
        if alike := [row for row in rows if row.name == name]:
            worst = max(alike, key=lambda row: (not row.estimate.converged,
                                                row.estimate.bar))
            failed = sum(not row.estimate.converged for row in alike)
            lines.append([
                f"  {name}", str(worst.sphere), *_cells(worst.estimate)[:-1],
                f"NOT CONVERGED: {failed} of {count}" if failed else ""])
    header = [f"{count} spheres", "Worst", *HEADER]
    return aligned([header, *lines]) if lines else ""


def _conclusion(study: Study) -> str:
    percent = f"{100 * study.request.accuracy:g}%"
    if study.converged:
        return f"All results have converged to {percent}, or are zero."

    failed = [row for row in study.rows if not row.estimate.converged]
    by_remedy: dict[str, list[Row]] = {}
    for row in failed:
        by_remedy.setdefault(_remedy(row), []).append(row)
    items = study.doubts + [f"{_names(rows)}: {remedy}"
                            for remedy, rows in by_remedy.items()]
    if study.runs[0].sphere_count > LISTED_SPHERES and failed:
        items.append("The paths of many spheres are chaotic, so no grid fixes "
                     "them for long. Rely on the stresses' means, which "
                     "--mean-from gives.")
    heading = ("NOT CONVERGED: none of these bars can be trusted."
               if study.doubts else
               f"NOT CONVERGED to {percent}: {len(failed)} of "
               f"{len(study.rows)} results.")
    return "\n".join([heading, *(paragraph(item, "- ") for item in items)])


def _remedy(row: Row) -> str:
    result = row.estimate
    if result.verdict == Verdict.UNSETTLED:
        return ("the changes hardly shrink from grid to grid, so the bar may "
                "be too narrow to quote. Name finer grids with --cells.")
    if result.verdict == Verdict.MAY_BE_ZERO:
        return ("the bar holds zero, so quote it only as a bound. To find the "
                f"sign, narrow it: {_largest_error(result)}")
    return _largest_error(result)


def _largest_error(result: Estimate) -> str:
    if result.grid_error >= max(result.step_error, result.noise):
        return "the grid's error is largest. Name finer grids with --cells."
    if result.step_error >= result.noise:
        return "the step's error is largest. Set a shorter Time/Step."
    return ("the noise is largest. A lower Method/Tolerance may help, but "
            f"no load is known better than {quantities.LOAD_SCATTER:.1%} of "
            "its largest component.")


def _names(rows: Iterable[Row]) -> str:
    return " ".join(dict.fromkeys(row.name for row in rows))
