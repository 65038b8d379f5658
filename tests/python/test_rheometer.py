"""The time averages of contrib/rheometer, and their error bars."""

import unittest

import numpy as np

from oldroyd_tools.rheometer.averages import block_average


class BlockAverageTest(unittest.TestCase):
    def test_uneven_steps_and_the_transient_do_not_count(self):
        time = 40 * np.linspace(0, 1, 2001)**2
        values = 3 + np.sin(2 * np.pi * time / 5) + 100 * (time < 9)
        mean, error = block_average(time, values)
        self.assertAlmostEqual(float(mean), 3, delta=1e-3)
        self.assertLess(error, 1e-3)

    def test_bars_match_the_scatter_of_correlated_series(self):
        # A series that forgets in the time tau has a mean over the time T with
        # the variance 2 tau / T. Independent steps would give a tenth of it.
        time, tau = np.linspace(0, 40, 2001), 0.1
        decay = np.exp(-time[1] / tau)
        values = np.random.default_rng(1).normal(size=(time.size, 500))
        for step in range(1, time.size):
            values[step] = (decay * values[step - 1]
                            + np.sqrt(1 - decay**2) * values[step])
        means, errors = block_average(time, values)
        expected = np.sqrt(2 * tau / 30)
        self.assertAlmostEqual(means.std() / expected, 1, delta=0.1)
        self.assertAlmostEqual(np.sqrt(np.mean(errors**2)) / expected, 1,
                               delta=0.1)


if __name__ == "__main__":
    unittest.main()
