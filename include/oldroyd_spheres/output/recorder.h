#pragma once

#include <oldroyd_spheres/base/errors.h>
#include <oldroyd_spheres/output/checkpoint.h>
#include <oldroyd_spheres/output/columns.h>
#include <oldroyd_spheres/output/flow_row.h>
#include <oldroyd_spheres/parameters/input.h>
#include <oldroyd_spheres/spheres/sphere.h>

#include <mpi.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Everything that a run leaves in its output directory and on the screen.
   * doc/output.md and doc/checkpoints.md describe the files.
   *
   * Call find_checkpoint(), read_fields() if there was one, and begin(), before
   * which no result changes. Then record each time with add_spheres(),
   * add_row(), add_snapshot() and write_checkpoint(), in that order, and end
   * with finish().
   *
   * Functions are collective unless they say otherwise. All ranks throw the
   * same InputError (up to begin()) or RunError (after it).
   */
  class Recorder
  {
  public:
    /** Writes stem.pvtu and its pieces, whose names start with the stem. */
    using WriteFields = std::function<void(const std::string &directory,
                                           const std::string &stem)>;

    /**
     * Create the directory, check that it can be written, and lock it.
     * The @p extra_columns go at the end of flow.csv.
     */
    Recorder(const Input                    &input,
             bool                            resume,
             const std::vector<std::string> &extra_columns,
             MPI_Comm                        communicator);

    /** Releases the lock, and does not communicate. */
    ~Recorder();

    /** The newest whole one, if the run is to resume and there is one. */
    std::optional<Checkpoint>
    find_checkpoint();

    /** Fill @p fields from the checkpoint that was found. */
    void
    read_fields(const NodalFields &fields);

    /**
     * Cut the results back to the checkpoint that was found, or else move them
     * to previous-N/. The @p changes, a line for each parameter that differs
     * from the checkpoint's, are printed and kept in parameters.prm.
     */
    void
    begin(const std::vector<std::string> &changes = {});

    /** Add rank 0's to spheres.csv, unless it has this time already. */
    void
    add_spheres(double time, const std::vector<Sphere> &spheres);

    /** Likewise to obstacles.csv, if the run has any. */
    void
    add_obstacles(double time, const std::vector<ObstacleLoad> &loads);

    /** Likewise to profiles.csv, which the input must ask for. */
    void
    add_profiles(double time, const std::vector<ProfileRow> &rows);

    /** Likewise to flow.csv. A row with a positive step size counts as a step
     * in summary.json.
     */
    void
    add_row(const FlowRow &row, const std::vector<double> &extra_values = {});

    /**
     * Add to both ParaView series, unless they have this time already. The
     * directory given to @p write_fields ends in a slash. The @p spheres are
     * taken from rank 0.
     */
    void
    add_snapshot(double                     time,
                 const std::vector<Sphere> &spheres,
                 const WriteFields         &write_fields);

    enum class Occasion
    {
      periodic, ///< A failure is only a warning, while there is
                ///< CheckpointRetryPolicy.
      last
    };

    /** The @p state is taken from rank 0. */
    void
    write_checkpoint(double             time,
                     std::uint64_t      steps,
                     const std::string &state,
                     const NodalFields &fields,
                     Occasion           occasion = Occasion::last);

    /** Cut the tables and the lists of snapshots back to an earlier time. */
    void
    go_back(double time, std::uint64_t steps);

    /** Report the last row, if a report is due. Not collective. */
    void
    show_progress(std::optional<double> expected_end = {});

    /** Print a line on rank 0, clear of the progress line. Not collective. */
    void
    notice(const std::string &text);

    /** The same on standard error, after "Warning: ", and in summary.json. */
    void
    warn(const std::string &text);

    /** In summary.json alone, for a warning that was printed earlier. */
    void
    list_warning(const std::string &text);

    /** Take one off that list, as the steps that it was about are undone. */
    void
    withdraw_warning(const std::string &text);

    /**
     * End the progress line and write the final summary.json. The @p message
     * goes there, and is not printed. With the status `failed` this does not
     * throw, and before begin() it writes nothing.
     */
    void
    finish(ExitStatus status, const std::string &message = "");

    /** Try to mark the run as failed, from any one rank about to abort. */
    void
    mark_failed(const std::string &message) noexcept;

  private:
    struct Parts;
    std::unique_ptr<Parts> parts;
  };
} // namespace OldroydSpheres::internal
