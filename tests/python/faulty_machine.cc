// Preloaded into the program by test_faulty_machine.py, this stands in for a
// machine with the fault that the variable FAULT names.

#include <dlfcn.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

/** The function that the one of this name hides. */
#define REAL(name) reinterpret_cast<decltype(&name)>(dlsym(RTLD_NEXT, #name))

namespace
{
  bool
  is_set_to(const char *variable, const char *value)
  {
    const char *found = std::getenv(variable);
    return found != nullptr && std::strcmp(found, value) == 0;
  }

  /** Only rank 1 has faults. */
  bool
  has(const char *fault)
  {
    return is_set_to("OMPI_COMM_WORLD_RANK", "1") && is_set_to("FAULT", fault);
  }

  /** Far more than processors differ by, so that a short run shows it. */
  double
  rounding()
  {
    static const double factor = has("rounding") ? 1 + 1e-9 : 1;
    return factor;
  }

  struct PathOf
  {
    explicit PathOf(const int descriptor)
    {
      char link[32];
      std::snprintf(link, sizeof(link), "/proc/self/fd/%d", descriptor);
      if (readlink(link, text, sizeof(text) - 1) < 0)
        text[0] = 0;
    }

    char text[4096] = {};
  };

  /** Past the header of the newest checkpoint. */
  bool
  is_unreadable(const int descriptor, const off_t position)
  {
    if (!has("reading") || position < 1000 ||
        std::strstr(PathOf(descriptor).text, "checkpoint.bin") == nullptr)
      return false;
    errno = EIO;
    return true;
  }

  /** All ranks write to the one JOURNAL, if there is one. */
  void
  note(const char *action, const char *path)
  {
    if (const char *journal = std::getenv("JOURNAL"))
      {
        std::FILE *file = std::fopen(journal, "a");
        std::fprintf(file, "%s %s\n", action, path);
        std::fclose(file);
      }
  }
} // namespace

extern "C"
{
  ssize_t
  pread(int descriptor, void *bytes, size_t count, off_t position)
  {
    return is_unreadable(descriptor, position) ?
             -1 :
             REAL(pread)(descriptor, bytes, count, position);
  }

  ssize_t
  preadv(int descriptor, const iovec *parts, int count, off_t position)
  {
    return is_unreadable(descriptor, position) ?
             -1 :
             REAL(preadv)(descriptor, parts, count, position);
  }

  int
  fsync(int descriptor)
  {
    const int result = REAL(fsync)(descriptor);
    note("synced", PathOf(descriptor).text);
    return result;
  }

  int
  rename(const char *from, const char *to) noexcept
  {
    note("vacating", from);
    note("renaming", to);
    return REAL(rename)(from, to);
  }

  int
  MPI_File_open(void       *communicator,
                const char *path,
                int         mode,
                void       *info,
                void       *file)
  {
    char target[1];
    note(::readlink(path, target, 1) < 0 ? "sharing" : "linking", path);
    return REAL(MPI_File_open)(communicator, path, mode, info, file);
  }

  void
  spotrf_(const char *part, const int *n, float *A, const int *rows, int *info)
  {
    REAL(spotrf_)(part, n, A, rows, info);
    if (has("Cholesky"))
      *info = 1;
  }

  void
  dpotrf_(const char *part, const int *n, double *A, const int *rows, int *info)
  {
    REAL(dpotrf_)(part, n, A, rows, info);
    if (has("Cholesky"))
      *info = 1;
  }

  void *
  trilinos_klu_factor(int    *starts,
                      int    *rows,
                      double *values,
                      void   *symbolic,
                      void   *common)
  {
    static int n_calls = 0;
    if (has("memory") && ++n_calls > 5)
      throw std::bad_alloc();
    return REAL(trilinos_klu_factor)(starts, rows, values, symbolic, common);
  }

  void
  dgemv_(const char   *transposed,
         const int    *m,
         const int    *n,
         const double *alpha,
         const double *A,
         const int    *rows,
         const double *x,
         const int    *x_stride,
         const double *beta,
         double       *y,
         const int    *y_stride)
  {
    const double factor = rounding() * *alpha;
    REAL(dgemv_)
    (transposed, m, n, &factor, A, rows, x, x_stride, beta, y, y_stride);
  }

  double
  exp(double x) noexcept
  {
    static const auto real = REAL(exp);
    return rounding() * real(x);
  }
}
