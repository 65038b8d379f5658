"""The order in h, from the test program that can set a force or a field."""

import os
import re
import subprocess
import time

from .. import machine
from ..launch import UserError
from .lab import Lab, RunFailed
from .report import Report

ERROR_LINE = re.compile(r"^measured,(.*): error at (\d+),(.*)$", re.MULTILINE)
ORDER_LINE = re.compile(
    r"^measured,((?:manufactured|transport).*): order,(.*)$", re.MULTILINE)


def order_space(lab: Lab, report: Report) -> None:
    """A manufactured Stokes flow, and a smooth blob carried by a swirling flow,
    on 24³ and 48³ cells. The figures come from `tests/numerics.cc`, which
    `contrib/test` builds."""
    build = machine.find_program().resolve().parent
    test = next(build.glob("tests/numerics.*/numerics.release"), None)
    if test is None:
        raise UserError(f"{build} has no test `numerics`. Run contrib/test.")

    start = time.monotonic()
    output = subprocess.run([test], env=os.environ | {"VERBOSE": "1"},
                            stdout=subprocess.PIPE, text=True).stdout
    lab.costs[test.name] = time.monotonic() - start

    orders = dict(ORDER_LINE.findall(output))
    if {name.split()[0] for name in orders} != {"manufactured", "transport"}:
        raise RunFailed("the test `numerics` did not print its orders")
    for name, order in orders.items():
        report.compare(f"Order of the {name}", float(order), 2, 0.2)
    for name, cells, error in ERROR_LINE.findall(output):
        if name in orders:
            report.plot(name, int(cells), float(error))
