"""Steady means and their bars, on series whose statistics are known."""

import math
import unittest

import numpy as np
from scipy.signal import lfilter

from oldroyd_tools.steady import (Mean, mean_since, pool, steady_mean,
                                  steady_ratio)

TIME = np.linspace(0, 100, 1001)


def noise(count, memory=1.0, seed=1):
    """Series of unit variance that forget as exp(-t / memory).

    Their means over a time T have the variance 2 memory / T.
    """
    decay = math.exp(-TIME[1] / memory)
    kicks = np.random.default_rng(seed).normal(size=(count, 3 * TIME.size))
    series = lfilter([math.sqrt(1 - decay**2)], [1, -decay], kicks)
    return series[:, -TIME.size:]


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


class SteadyMean(unittest.TestCase):
    def test_bars_match_the_scatter_after_a_start_up(self):
        # Left in, the start-up would shift each mean by three bars.
        start_up = -15 * np.exp(-TIME / 3)
        means = [steady_mean(TIME, 20 + start_up + x) for x in noise(200)]
        misses = np.array([mean.value - 20 for mean in means])
        bar = rms([mean.error for mean in means if not mean.doubt])
        self.assertLess(abs(misses.mean()), 0.3 * bar)
        self.assertAlmostEqual(bar / rms(misses), 1, delta=0.2)
        self.assertAlmostEqual(bar / math.sqrt(2 / 90), 1, delta=0.2)
        self.assertLess(sum(bool(mean.doubt) for mean in means), 10)

    def test_a_run_of_a_few_correlation_times_mostly_gets_no_bar(self):
        means = [steady_mean(TIME, 20 + x) for x in noise(100, memory=30)]
        refused = [mean for mean in means if math.isnan(mean.error)]
        self.assertGreater(len(refused), 75)
        for mean in refused:
            self.assertRegex(mean.doubt, "too short|drifts")

    def test_a_smooth_approach_is_within_its_bar_or_has_no_mean(self):
        for relaxation_time in 1, 5, 10, 12:
            mean = steady_mean(TIME, 1 - np.exp(-TIME / relaxation_time))
            self.assertLessEqual(abs(mean.value - 1), mean.error + 1e-13)
            self.assertLess(mean.error, 0.003)
        for values in 1 - np.exp(-TIME / 40), 1 + 1e-4 * TIME:
            self.assertIn("drifts", steady_mean(TIME, values).doubt)

    def test_a_blow_up_is_named_unless_the_run_has_long_recovered(self):
        calm = 20 + noise(1)[0]
        late = steady_mean(TIME, calm + 1e8 * (TIME > 70) * np.sin(9 * TIME))
        self.assertEqual(late.doubt, "it blows up at t = 70")
        self.assertTrue(math.isnan(late.value))
        self.assertIn("not finite at t = 70.1", steady_mean(
            TIME, np.where(TIME > 70.05, np.nan, calm)).doubt)
        early = steady_mean(TIME, calm + 1e4 * (abs(TIME - 10) < 1))
        self.assertAlmostEqual(early.value, 20, delta=3 * early.error)

    def test_round_off_has_a_mean_on_the_scale_of_the_stress(self):
        mean = steady_mean(TIME, 1e-17 * TIME**2, scale=1)
        self.assertLess(abs(mean.value) + mean.error, 1e-12)

    def test_a_spike_in_short_steps_has_its_integral(self):
        time = np.sort(np.append(TIME, 60.05 + 1e-4 * np.arange(101)))
        spike = np.maximum(0, 1000 * (1 - abs(time - 60.055) / 0.005))
        self.assertAlmostEqual(mean_since(time, spike, 50), 5 / 50)

    def test_a_ratio_is_that_of_the_means(self):
        rate = 2 + 0.4 * noise(1, memory=0.2)[0]
        mean = steady_ratio(TIME, 6 + 0 * TIME, rate)
        self.assertAlmostEqual(mean.value * mean_since(TIME, rate, mean.start),
                               6, 3)
        expected = 3 * 0.2 * math.sqrt(2 * 0.2 / 100)
        self.assertAlmostEqual(mean.error / expected, 1, delta=0.3)

    def test_pooled_seeds_take_the_larger_bar(self):
        self.assertAlmostEqual(pool(4 * [Mean(1, 0.2)]).error, 0.1)
        scattered = pool([Mean(value, 0.01) for value in (1, 2, 3)])
        self.assertEqual(str(scattered), "2.00 ± 0.58")
        short = [Mean(value, doubt="too short") for value in (1, 2, 3)]
        self.assertEqual(str(pool(short[:2])), "1.5 (no bar)")
        self.assertEqual(str(pool(short)), "2.00 ± 0.58")
        self.assertEqual(pool([Mean(1, 0.1), Mean(doubt="why")]).doubt, "why")


if __name__ == "__main__":
    unittest.main()
