#pragma once

// Writes small input files and reads them. Each rank works in a directory of
// its own and only rank 0 writes, so a rank that opened a file itself would
// fail.

#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/parameters/input.h>

#include <filesystem>
#include <fstream>
#include <functional>

#include "check.h"

using namespace OldroydSpheres;
using Strings = std::vector<std::string>;

inline int
this_rank()
{
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

class Workspace
{
public:
  Workspace()
  {
    MPI_Init(nullptr, nullptr);
    if (this_rank() != 0)
      std::cout.setstate(std::ios::failbit);
    if (mkdtemp(path.data()) == nullptr)
      std::abort();
    std::filesystem::current_path(path);
  }

  ~Workspace()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
    MPI_Finalize();
  }

private:
  std::string path = std::filesystem::temp_directory_path() / "input-XXXXXX";
};

inline void
write_file(const std::string &path, const std::string &bytes)
{
  if (this_rank() != 0)
    return;
  std::filesystem::create_directories(
    std::filesystem::absolute(path).parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
}

inline Input
read_text(const std::string &bytes, const Strings &overrides = {})
{
  write_file("run.prm", bytes);
  return read_input("run.prm", overrides, {}, MPI_COMM_WORLD);
}

inline Parameters
with(const Strings &overrides)
{
  return read_text("", overrides).parameters;
}

inline bool
contains(const std::string &text, const std::string &piece)
{
  return text.find(piece) != std::string::npos;
}

/** Check that all ranks throw an InputError with all the @p pieces in it. */
inline void
check_throws(const std::string           &what,
             const std::function<void()> &action,
             const Strings               &pieces)
{
  std::string message = "accepted";
  int         holds   = 0;
  try
    {
      action();
    }
  catch (const InputError &error)
    {
      message = error.what();
      holds   = 1;
    }
  for (const std::string &piece : pieces)
    holds &= contains(message, piece) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);

  check("refuses " + what, holds == 1);
  if (holds == 0 || std::getenv("VERBOSE") != nullptr)
    std::cout << "  " << message << std::endl;
}

inline void
check_file_refused(const std::string &what,
                   const std::string &bytes,
                   const Strings     &pieces)
{
  check_throws(
    what, [&] { read_text(bytes); }, pieces);
}

/** The message must also name the key of the last override. */
inline void
check_refused(const Strings &overrides, Strings pieces = {})
{
  const std::string &last = overrides.back();
  pieces.push_back(last.substr(0, last.find('=')));
  check_throws(
    last, [&] { with(overrides); }, pieces);
}

inline bool
same_spheres(const Parameters &a, const Parameters &b)
{
  return std::equal(a.spheres.begin(),
                    a.spheres.end(),
                    b.spheres.begin(),
                    b.spheres.end(),
                    [](const auto &s, const auto &t) {
                      return s.center == t.center && s.radius == t.radius &&
                             s.density == t.density && s.motion == t.motion &&
                             s.velocity == t.velocity &&
                             s.angular_velocity == t.angular_velocity;
                    });
}
