"""Run many cases, several at a time, skipping and resuming as needed."""

import math
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from enum import Enum
from pathlib import Path

from . import machine
from .cases import Case, Record
from .results import Results

POLL_SECONDS = 0.1
LOG_SECONDS = 120  # Between progress lines that do not go to a terminal.


class Status(str, Enum):
    FINISHED = "finished"  # It reached its end time.
    SETTLED = "settled"  # The classifier needs no more of it.
    STOPPED = "stopped"  # A signal or its wall time limit ended it.
    FAILED = "failed"
    REFUSED = "refused"  # Its input is bad.
    WAITING = "waiting"


COMPLETE = {Status.FINISHED, Status.SETTLED}


def exit_status(statuses: list[Status]) -> int:
    """The program's convention, for the worst of many runs."""
    if Status.REFUSED in statuses:
        return 2
    if Status.FAILED in statuses:
        return 1
    return 0 if COMPLETE.issuperset(statuses) else 3


class Job:
    """The process of a running case."""

    def __init__(self, case: Case, record: Record, command: list[str]) -> None:
        self.case, self.record = case, record
        self.stopping = False
        self.next_look = 0.0
        self.cleanup = ExitStack()
        environment = self.cleanup.enter_context(machine.private_environment())
        with case.log.open("ab") as log:
            # In a process group of its own, Ctrl-C does not reach mpirun, which
            # would kill the ranks before their checkpoint is written. A session
            # of its own would also escape `nice`, under Linux's autogroups.
            self.process = subprocess.Popen(
                command + case.arguments(), stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, env=environment, preexec_fn=os.setpgrp)

    def stop(self) -> None:
        """Ask for a checkpoint and an exit. mpirun forwards this signal."""
        if not self.stopping:
            self.stopping = True
            self.process.send_signal(signal.SIGUSR1)

    def poll(self) -> Status | None:
        """How the run ended, or None while it goes on."""
        before = _core_seconds_of_children()
        code = self.process.poll()
        if code is None:
            self._stop_if_settled()
            return None

        self.cleanup.close()
        self.record.core_seconds += _core_seconds_of_children() - before
        self.record.finished = code == 0
        self.case.write_record(self.record)
        if code == 3 and self.case.is_settled():
            return Status.SETTLED
        if self.stopping and code in (-signal.SIGUSR1, 128 + signal.SIGUSR1):
            return Status.STOPPED  # It had not yet set its signal handler.
        known = {0: Status.FINISHED, 2: Status.REFUSED, 3: Status.STOPPED}
        return known.get(code, Status.FAILED)

    def _stop_if_settled(self) -> None:
        start = time.monotonic()
        if start < self.next_look or self.stopping:
            return
        # Until it says so, the results may be those of a run that failed.
        if _summary(self.case).get("status") == "running":
            if self.case.is_settled():
                self.stop()
        # Reading long tables must not take a core away from the runs.
        self.next_look = start + 100 * (time.monotonic() - start)


class Runner:
    def __init__(self, jobs: int | None, ranks: int,
                 memory: float = math.inf, *, quiet: bool = False) -> None:
        """Run `jobs` cases at a time, as far as `memory` holds them.

        If it is `quiet`, the caller tells how each case has ended.
        """
        self.jobs = jobs or max(1, machine.count_cores() // ranks)
        self.memory = memory
        self.quiet = quiet
        self.command = machine.program_command(ranks)
        self.interrupted = False
        self._running: list[Job] = []
        self._next_log = time.monotonic() + LOG_SECONDS

    def run(self, cases: list[Case],
            on_end: Callable[[Case, Status], None]) -> list[Status]:
        """Call `on_end` as each case ends or is found to be complete."""
        ended: dict[Path, Status] = {}

        def end(case: Case, status: Status, remark: str = "") -> None:
            ended[case.directory] = status
            if not self.quiet:
                say(f"[{len(ended)}/{len(cases)}] {case.name}: "
                    f"{_describe(case, status)}{remark}")
            on_end(case, status)

        waiting = []
        for case in cases:
            record = case.prepare()
            if status := _earlier_status(case, record):
                end(case, status, "; skipped")
            else:
                waiting.append((case, record))

        with self._stopping_on_signals():
            while self._running or (waiting and not self.interrupted):
                while waiting and self._has_room_for(waiting[0][0]):
                    self._running.append(Job(*waiting.pop(0), self.command))
                time.sleep(POLL_SECONDS)
                for job in list(self._running):
                    if status := job.poll():
                        self._running.remove(job)
                        end(job.case, status)
                    elif self.interrupted:
                        job.stop()
                self._show_progress(f"[{len(ended)}/{len(cases)}]")
        return [ended.get(case.directory, Status.WAITING) for case in cases]

    def _has_room_for(self, case: Case) -> bool:
        if self.interrupted or len(self._running) >= self.jobs:
            return False
        in_use = sum(job.case.memory for job in self._running)
        return not self._running or in_use + case.memory <= self.memory

    @contextmanager
    def _stopping_on_signals(self) -> Iterator[None]:
        """Leave no run behind, whatever ends the loop."""
        def interrupt(*_: object) -> None:
            self.interrupted = True

        # What nohup has set to be ignored stays ignored.
        previous = {number: signal.signal(number, interrupt)
                    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
                    if signal.getsignal(number) != signal.SIG_IGN}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)
            for job in self._running:
                job.stop()

    def _show_progress(self, count: str) -> None:
        on_terminal = sys.stdout.isatty()
        if not self._running or not (on_terminal
                                     or time.monotonic() > self._next_log):
            return
        self._next_log = time.monotonic() + LOG_SECONDS
        line = f"{count} {'stopping' if self.interrupted else 'running'} "
        line += ", ".join(
            f"{job.case.name} (t = {_summary(job.case).get('time') or 0:.4g})"
            for job in self._running)
        if on_terminal:
            say(line[:shutil.get_terminal_size().columns - 1], end="")
        else:
            say(line)


def _summary(case: Case) -> dict[str, object]:
    started = (case.directory / "flow.csv").is_file()
    return Results(case.directory).summary if started else {}


def _earlier_status(case: Case, record: Record) -> Status | None:
    """How an earlier sitting completed the case, if one did."""
    status = _summary(case).get("status")
    if record.finished and status == "finished":
        return Status.FINISHED
    if status != "failed" and case.is_settled():
        return Status.SETTLED
    return None


def _describe(case: Case, status: Status) -> str:
    if status in (Status.FAILED, Status.REFUSED):
        return f"{status.value}; {case.log} ends:{case.quote_log(5)}"
    verdict = case.verdict()
    return f"{status.value}, {verdict}" if verdict else status.value


def say(line: str, end: str = "\n") -> None:
    """Print over the line of progress."""
    erase = "\r\033[K" if sys.stdout.isatty() else ""
    print(erase + line, end=end, flush=True)


def _core_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
