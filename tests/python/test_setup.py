"""What comes before a simulation: CMake's checks, packages and Open MPI."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from constructed import ROOT, ToolTest

BUILD = Path(os.environ["OLDROYD_SPHERES"]).resolve().parent
CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")

# Stands in for the program, and notes in what surroundings it was started.
WITNESS = """#!/usr/bin/python3
import json, os, sys
if "--check" not in sys.argv:
    with open(f"{os.getpid()}.seen", "w") as file:
        json.dump({**os.environ, "cores": sorted(os.sched_getaffinity(0))},
                  file)
"""


# A rank that needs longer for its checkpoint than any mpirun waits on Ctrl-C.
SLOW_TO_STOP = """#!/usr/bin/python3
import os, signal, sys, time
if "--check" not in sys.argv:
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGUSR1}
    signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    open(f"{os.getpid()}.running", "w").close()
    signal.sigtimedwait(stops, 60)
    time.sleep(2.5)
    open(f"{os.getpid()}.checkpoint", "w").close()
    sys.exit(3)
"""


class SetupTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.environment = {
            name: value for name, value in os.environ.items()
            if not name.startswith(("OMPI_", "PRTE_"))}
        self.environment["OPENBLAS_NUM_THREADS"] = "8"

    def write(self, name, text):
        file = self.scratch / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        file.chmod(0o755)
        return file

    def seen(self):
        return [json.loads(file.read_text())
                for file in self.scratch.glob("*.seen")]

    def assert_one_thread_each(self, ranks):
        self.assertEqual(
            [(rank.get("OMP_NUM_THREADS"), rank["OPENBLAS_NUM_THREADS"])
             for rank in self.seen()], [("1", "1")] * ranks)


class Configuring(SetupTest):
    def refusal(self, **variables):
        """CMake's words on the real deal.II, had that set these DEAL_II_."""
        cache = (BUILD / "CMakeCache.txt").read_text()
        found = dict(re.findall(r"^([\w.]+):\w*PATH=(.*)", cache, re.M))
        changes = "".join(f'set(DEAL_II_{name} "{value}")\n'
                          for name, value in variables.items())
        for name in "deal.IIConfigVersion.cmake", "deal.IIConfig.cmake":
            self.write(f"deal/{name}",
                       f'include("{found["deal.II_DIR"]}/{name}")\n{changes}')
        options = [f"-D{name}={path}" for name, path in found.items()
                   if name.startswith(("FFTW_", "Boost_DIR"))]
        # CMake itself cannot build under a name with quotes.
        build = self.enterContext(tempfile.TemporaryDirectory())
        shutil.move(self.scratch / "deal", build)
        return " ".join(self.call(
            shutil.which(CMAKE), "-S", ROOT, "-B", build, *options,
            f"-Ddeal.II_DIR={build}/deal", status=1).split())

    def test_a_missing_linker_is_named(self):
        self.assertIn("asks for the linker absent",
                      self.refusal(LINKER_FLAGS="-fuse-ld=absent"))

    def test_a_missing_library_is_named(self):
        self.assertRegex(self.refusal(LINKER_FLAGS="-labsent"),
                         "cannot be built.*absent")

    def test_a_missing_feature_is_named(self):
        self.assertIn("lacks DEAL_II_WITH_P4EST",
                      self.refusal(WITH_P4EST="OFF"))

    def test_a_trilinos_without_epetra_is_refused(self):
        self.assertIn("without Epetra", self.refusal(
            PACKAGE_VERSION="9.8.0", TRILINOS_WITH_EPETRA="OFF"))

    def test_a_later_version_must_compile_the_program(self):
        header = self.write("changed/deal.II/base/config.h", "#error changed\n")
        folder = self.enterContext(tempfile.TemporaryDirectory())
        shutil.move(header.parents[1], folder)
        self.assertRegex(
            self.refusal(PACKAGE_VERSION="9.7.0",
                         CXX_FLAGS=f"-I{folder} -Wfatal-errors"),
            "does not compile with deal.II 9.7.0.*changed")


class FirstRun(SetupTest):
    """A copy of contrib/run, with the real mpirun and a mock apt and CMake."""

    def setUp(self):
        super().setUp()
        self.write("contrib/plot", "#!/bin/sh\n")
        for name in "run", "common.sh":
            shutil.copy(ROOT / "contrib" / name, self.scratch / "contrib")
        self.write("run.prm", "")
        self.write("witness", WITNESS)
        self.write("deal/deal.IIConfig.cmake", "")
        self.mock("cmake", '[ "$1" = -S ] || cp witness build/oldroyd_spheres')
        self.mock("apt-get", 'echo "Chatter on $*"')
        self.mock("dpkg-query", "exit 1")
        self.mock("sudo", 'exec "$@"')
        self.environment |= {
            "PATH": f"{self.scratch}/bin:{os.environ['PATH']}", "RANKS": "1",
            "DEAL_II_DIR": str(self.scratch / "deal")}

    def mock(self, name, script):
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n")

    def start(self, *options, status=0):
        return self.call(self.scratch / "contrib/run", "run.prm", *options,
                         status=status)

    def apt_log(self):
        return (self.scratch / "build/apt.log").read_text()

    def test_only_the_first_build_is_announced(self):
        self.assertIn("five minutes", self.start("--check"))
        self.assertNotIn("five minutes", self.start("--check"))

    def test_apt_is_heard_only_if_it_fails(self):
        self.assertNotIn("Chatter", self.start("--check"))
        self.assertRegex(self.apt_log(), "Chatter on install.*libfftw3-dev")
        self.mock("apt-get", "echo 'E: No space' >&2; exit 100")
        self.assertRegex(self.start(status=100), r"E: No space\n.*apt\.log")

    def test_the_linker_of_deal_ii_is_installed(self):
        lacking = [name for name in ("mold", "lld")
                   if not shutil.which(f"ld.{name}")]
        if not lacking:
            self.skipTest("both linkers are installed")
        self.write("deal/deal.IIConfig.cmake",
                   f'set(DEAL_II_LINKER_FLAGS "-s -fuse-ld={lacking[0]} -g")')
        self.start("--check")
        self.assertEqual(self.apt_log().split()[-1], lacking[0])

    def test_ctrl_c_leaves_time_for_a_checkpoint(self):
        self.write("witness", SLOW_TO_STOP)
        run = subprocess.Popen(
            [self.scratch / "contrib/run", "run.prm"], cwd=self.scratch,
            env=self.environment, stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL, start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        while run.poll() is None and not any(self.scratch.glob("*.running")):
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)  # As a terminal does.
        self.assertEqual(run.wait(), 3)
        self.assertTrue(any(self.scratch.glob("*.checkpoint")))

    def test_more_ranks_than_cores(self):
        ranks = os.cpu_count() + 1
        self.environment["RANKS"] = str(ranks)
        self.start()
        self.assert_one_thread_each(ranks)

    def test_ranks_stay_on_the_cores_that_they_were_given(self):
        last = max(os.sched_getaffinity(0))
        self.call(shutil.which("taskset"), "-c", str(last),
                  self.scratch / "contrib/run", "run.prm")
        self.assertEqual([rank["cores"] for rank in self.seen()], [[last]])


class SideBySide(SetupTest):
    def test_each_run_has_its_own_directory_and_leaves_none(self):
        ranks = os.cpu_count() + 1
        self.environment["OLDROYD_SPHERES"] = str(self.write("mock", WITNESS))
        self.call("sweep", self.write("run.prm", ""), "--set=Mock/Height=1|2",
                  "--jobs=2", f"--ranks={ranks}")
        self.assert_one_thread_each(2 * ranks)
        directories = {rank.get("TMPDIR") for rank in self.seen()}
        self.assertEqual(len(directories), 2)
        self.assertFalse(any(map(os.path.exists, directories)))
        for rank in self.seen():
            self.assertEqual(set(rank["cores"]), os.sched_getaffinity(0))


class TryDebian(SetupTest):
    def test_a_folder_in_use_is_left_alone(self):
        thesis = self.write("work/thesis", "Years of work")
        self.assertIn("holds other files", self.call(
            "try_debian", "--mirror", "file:/nowhere", thesis.parent, status=2))
        self.assertEqual(list(thesis.parent.iterdir()), [thesis])


if __name__ == "__main__":
    unittest.main()
