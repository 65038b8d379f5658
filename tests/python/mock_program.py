#!/usr/bin/python3
"""Stands in for the program where a test must control how a run ends.

It writes a toy encounter. Its own keys are Mock/Height, Mock/Friction,
Mock/Pause (seconds for each unit of time), Mock/Warning (a text for its
summary) and Mock/Fault (refuse, or fail: at t = 5 on the first attempt). It
appends each start to the file `starts`, and notes its session in `session`.
"""

import argparse
import os
import signal
import sys
import time as clock
from pathlib import Path

from constructed import pair, toy_encounter, write_run

signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGUSR1})

parser = argparse.ArgumentParser()
parser.add_argument("file")
parser.add_argument("--set", action="append")
parser.add_argument("--resume", action="store_true")
options = parser.parse_args()
settings = dict(text.split("=", 1) for text in options.set)
directory = Path(settings.pop("Output/Directory"))
fault = settings.get("Mock/Fault")
if fault == "refuse":
    print("Mock/Fault: this is bad input.")
    sys.exit(2)

checkpoint = directory / "checkpoint"
start = int(checkpoint.read_text()) if (
    options.resume and checkpoint.exists()) else 0
with (directory / "starts").open("a") as starts:
    print(start, file=starts)
(directory / "session").write_text(f"{os.getsid(0)} {os.getpgrp()}")

end = int(settings.get("Time/End time", 30))
time, separation = toy_encounter(float(settings.get("Mock/Height", 2)),
                                 float(settings.get("Mock/Friction", 0)), end)


def write(now, status):
    rows = slice(0, 20 * now + 1, 5)
    warning = settings.get("Mock/Warning")
    write_run(directory, time[rows], pair(separation[rows]), settings=settings,
              summary={"status": status,
                       "warnings": [warning] if warning else []})
    checkpoint.write_text(str(now))


pause = float(settings.get("Mock/Pause", 0))
for now in range(start + 1, end):
    if fault == "fail" and start == 0 and now == 5:
        write(now, "failed")
        sys.exit("The mock has failed.")
    if signal.SIGUSR1 in signal.sigpending():
        write(now, "stopped")
        sys.exit(3)
    if pause:
        write(now, "running")
        clock.sleep(pause)
write(end, "finished")
