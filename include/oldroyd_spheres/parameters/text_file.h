#pragma once

// Input files, read by rank 0 alone and given to all ranks. All then parse the
// same text, so they reach the same result or the same error without talking.

#include <mpi.h>

#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  struct TextFile
  {
    std::string path;

    /** In UTF-8, with "\n" between lines. */
    std::string text;

    /** How many lines after the first were left out to keep the limit. */
    unsigned long skipped_lines = 0;
  };

  /**
   * Read the first of the @p paths that exists. Collective. Throws BadText on
   * all ranks if there is none, or if it is unreadable, too large or not text.
   * If it @p may_abridge, too large a file gives its first line and its end.
   */
  TextFile
  read_text_file(const std::vector<std::string> &paths,
                 MPI_Comm                        communicator,
                 bool                            may_abridge = false);

  /**
   * Turn UTF-8, UTF-16, UTF-32 or Latin-1 with any line ends into the form of
   * TextFile::text. Throws BadText for binary data.
   */
  std::string
  decode(const std::string &bytes);

  /** The path of @p name, seen from the directory that holds @p file. */
  std::string
  beside(const std::string &file, const std::string &name);
} // namespace OldroydSpheres::internal
