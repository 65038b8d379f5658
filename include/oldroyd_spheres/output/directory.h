#pragma once

#include <oldroyd_spheres/output/console.h>
#include <oldroyd_spheres/output/file.h>

#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * One run's claim on its output directory. It sees to it that no result is
   * lost and no file of the user's is touched.
   */
  class OutputDirectory
  {
  public:
    /** Create and lock it. Throws if it is unwritable or in use. */
    OutputDirectory(Path     directory,
                    Console &console,
                    bool     has_immersed_walls = false,
                    bool     has_profiles       = false);

    /**
     * Move an earlier run's results to previous-N/: first the @p files, which
     * are relative to the directory, then its tables, summary and parameters.
     */
    void
    move_results_aside(std::vector<Path> files) const;

    /** Write parameters.prm. Another that is there becomes parameters-N.prm. */
    void
    save_parameters(const std::string &text) const;

  private:
    Path
    parameter_file() const;

    Path                path;
    Console            &console;
    std::optional<File> lock;
  };
} // namespace OldroydSpheres::internal
