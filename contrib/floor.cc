// The unit of time of contrib/benchmark: what one core needs to transform the
// velocity forth and back in x and y, and to copy nine nodal fields.
//
//     c++ -O2 floor.cc -lfftw3 -o floor && ./floor NX NY PLANES
//
// It prints the seconds of the transforms and of the copy.

#include <fftw3.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <random>
#include <vector>

namespace
{
  /** The least of several timings, which other processes disturb the least. */
  template <typename Prepare, typename Work>
  double
  best_seconds(const Prepare &prepare, const Work &work)
  {
    using Clock = std::chrono::steady_clock;

    double best = std::numeric_limits<double>::infinity();
    for (int attempt = 0; attempt < 20; ++attempt)
      {
        prepare();
        const Clock::time_point start = Clock::now();
        work();
        const std::chrono::duration<double> taken = Clock::now() - start;

        best = std::min(best, taken.count());
      }
    return best;
  }
} // namespace


int
main(int argc, char **argv)
{
  const auto argument = [&](const int i) {
    return argc == 4 ? std::atoi(argv[i]) : 0;
  };
  const int nx = argument(1), ny = argument(2), planes = argument(3);
  if (std::min({nx, ny, planes}) < 1)
    {
      std::cerr << "Usage: floor NX NY PLANES\n";
      return 2;
    }

  const int         shape[] = {ny, nx};
  const int         reals = nx * ny, modes = (nx / 2 + 1) * ny;
  const int         batch = 3 * planes;
  const std::size_t nodes = std::size_t(reals) * planes;

  std::vector<double> fields(9 * nodes), copies(9 * nodes);
  std::minstd_rand    random;
  std::generate(fields.begin(), fields.end(), [&] { return random(); });

  double       *velocity = fftw_alloc_real(3 * nodes);
  fftw_complex *spectrum = fftw_alloc_complex(std::size_t(modes) * batch);

  // clang-format off
  fftw_plan forward = fftw_plan_many_dft_r2c(2, shape, batch,
                                             velocity, nullptr, 1, reals,
                                             spectrum, nullptr, 1, modes,
                                             FFTW_MEASURE);
  fftw_plan backward = fftw_plan_many_dft_c2r(2, shape, batch,
                                              spectrum, nullptr, 1, modes,
                                              velocity, nullptr, 1, reals,
                                              FFTW_MEASURE);
  // clang-format on

  // A round trip multiplies by nx * ny, so each starts from fresh values.
  const double transforms =
    best_seconds([&] { std::copy_n(fields.begin(), 3 * nodes, velocity); },
                 [&] {
                   fftw_execute(forward);
                   fftw_execute(backward);
                 });
  const double copy = best_seconds([] {}, [&] { copies = fields; });
  std::cout << transforms << ' ' << copy << '\n';

  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(spectrum);
  fftw_free(velocity);

  // Reading the copy keeps the compiler from leaving it out.
  return copies == fields ? 0 : 1;
}
