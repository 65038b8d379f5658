"""The exit status of contrib/verify, with studies that need no runs."""

import contextlib
import io
import math
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace

from constructed import ROOT
from oldroyd_tools.paper.plan import PUBLISHED, TRUE_SIZE
from oldroyd_tools.verification.command import Outcome, conduct
from oldroyd_tools.verification.lab import RunFailed
from oldroyd_tools.verification.regression import regressions
from oldroyd_tools.verification.report import Report
from oldroyd_tools.verification.studies import Study


class ExitStatus(unittest.TestCase):
    """The manual has a drag that is 1% off and a lift that is 8% off, where 5%
    is the target."""

    def setUp(self):
        self.documents = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.documents)
        self.verify()

    def verify(self, drag=1.01, lift=1.08, coupling=TRUE_SIZE, quick=False):
        def loads(lab, report):
            if drag is None:
                raise RunFailed("run 1 failed")
            report.compare_relative("Drag", drag, 1, 0.05)
            report.compare_relative("Lift", lift, 1, 0.05)

        lab = SimpleNamespace(coupling=coupling, quick=quick, version="",
                              costs={})
        outcome = Outcome()
        with contextlib.redirect_stdout(io.StringIO()):
            conduct(Study(loads, "Loads", ""), lab, self.documents, outcome)
        with contextlib.redirect_stdout(io.StringIO()) as text:
            return outcome.conclude(), text.getvalue()

    def test_a_known_miss_is_listed_and_passes(self):
        status, text = self.verify(drag=1.015, lift=1.085)
        self.assertEqual(status, 0)
        self.assertIn("Missed targets:\n  loads: Lift: 1.085", text)
        self.assertNotIn("Drag", text)

    def test_better_results_pass(self):
        self.assertEqual(self.verify(drag=1, lift=0.96), (0, ""))

    def test_worse_results_fail(self):
        for change in [{"drag": 0.94}, {"drag": 1.03}, {"lift": 1.09},
                       {"lift": 0.91}, {"lift": math.nan}]:
            with self.subTest(change):
                self.verify()
                status, text = self.verify(**change)
                self.assertEqual(status, 1)
                self.assertRegex(text, "(?i)Worse than the manual states:\n"
                                       f"  loads: {next(iter(change))}")

    def test_a_new_miss_fails_however_slight(self):
        self.verify(drag=1.049)
        self.assertEqual(self.verify(drag=1.051)[0], 1)

    def test_a_miss_that_the_manual_lacks_fails(self):
        shutil.rmtree(self.documents / "results")
        self.assertEqual(self.verify()[0], 1)

    def test_a_failed_run_fails_each_time(self):
        for _ in range(2):
            self.assertEqual(self.verify(drag=None)[0], 1)

    def test_only_the_defaults_on_full_grids_are_judged(self):
        self.assertEqual(self.verify(drag=2, coupling=PUBLISHED), (0, ""))
        self.assertEqual(self.verify(drag=2, quick=True), (0, ""))

    @unittest.skipUnless(shutil.which("git"), "needs git")
    def test_a_regression_shows_until_it_is_committed(self):
        def commit():
            for words in ["init", "add .", "commit --no-gpg-sign -m Store"]:
                subprocess.run(
                    ["git", "-c", "user.name=Test", "-c",
                     "user.email=test@example.invalid", *words.split()],
                    cwd=self.documents, check=True, capture_output=True)

        commit()
        for _ in range(2):
            self.assertEqual(self.verify(lift=1.2)[0], 1)
        commit()
        self.assertEqual(self.verify(lift=1.2)[0], 0)


class StoredSummaries(unittest.TestCase):
    def setUp(self):
        self.reports = [Report.read(path) for path in
                        (ROOT / "doc/results/verification").glob("*.json")]

    def test_nearly_all_targets_have_an_error_that_could_grow(self):
        errors = [finding.error for report in self.reports
                  for finding in report.findings if finding.met is not None]
        self.assertLess(errors.count(None), 0.1 * len(errors))

    def test_the_stored_errors_give_the_verdicts_of_the_studies(self):
        for report in self.reports:
            for finding in report.findings:
                # An error that was rounded to its bound tells nothing.
                if finding.error not in (None, 1):
                    self.assertEqual(finding.error < 1, finding.met, finding)

    def test_none_is_worse_than_itself(self):
        for report in self.reports:
            self.assertEqual(regressions(report, report), [])
