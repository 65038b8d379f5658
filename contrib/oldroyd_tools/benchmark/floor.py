"""The machine, and the unit of time that contrib/floor.cc measures on it."""

import platform
import re
import subprocess
from pathlib import Path

from .. import machine
from ..launch import UserError

SOURCE = machine.ROOT / "contrib/floor.cc"


class Floor:
    def __init__(self, scratch: Path, cells: int) -> None:
        """Compile it for the two-sphere grid with `cells` across the gap."""
        program = str(scratch / "floor")
        self.command = [program, *map(str, (3 * cells, 2 * cells, cells + 1))]
        if subprocess.run(["c++", "-std=c++17", "-O2", str(SOURCE), "-lfftw3",
                           "-o", program]).returncode:
            raise UserError(f"{SOURCE} does not compile. On Debian it needs: "
                            "apt-get install g++ libfftw3-dev")

    def seconds(self) -> float:
        return sum(map(float, subprocess.check_output(self.command).split()))


def describe_hardware() -> str:
    models = re.findall(r"model name\s*: (.*)",
                        Path("/proc/cpuinfo").read_text())
    kilobytes = re.findall(r"MemTotal: *(\d+)",
                           Path("/proc/meminfo").read_text())
    return (f"{models[0] if models else platform.machine()}, "
            f"{machine.count_cores()} cores, "
            f"{int(kilobytes[0]) / 2**20:.0f} GiB")
