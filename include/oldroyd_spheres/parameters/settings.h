#pragma once

#include <oldroyd_spheres/parameters/declarations.h>
#include <oldroyd_spheres/parameters/problems.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** Where a value was given. */
  struct Origin
  {
    /** Empty for the command line. */
    std::string file;

    /** 0 for a default, and on the command line. */
    std::size_t line = 0;

    /** Like "run.prm:12". */
    std::string
    where() const;
  };

  /** The text of every key, with its origin. A path is "Section/Key". */
  class Settings
  {
  public:
    struct Entry
    {
      Declaration declaration;
      std::string text;
      Origin      origin;
      bool        is_set = false;
    };

    /** Start from the defaults. @p file is the main parameter file. */
    Settings(const std::vector<Declaration> &declarations,
             const std::string              &file,
             Problems                       &problems);

    /** The declared spelling of a section. Reports an unknown one. */
    std::optional<std::string>
    find_section(const std::string &name, const Origin &origin) const;

    /** Set a key, however it is spelled. Reports an unknown one. */
    void
    assign(const std::string &path,
           const std::string &text,
           const Origin      &origin);

    const Entry &
    operator[](const std::string &path) const;

    /** Like "run.prm:12: Spheres/Centers". */
    std::string
    where(const std::string &path) const;

    void
    refuse(const std::string &path, const std::string &message) const
    {
      problems.add(where(path), message);
    }

    void
    warn(const std::string &path, const std::string &message) const
    {
      problems.warn(where(path), message);
    }

    const std::vector<Declaration> declarations;
    const std::string              file;
    Problems                      &problems;

    /** Each value in one spelling, filled in as the keys are read. */
    std::map<std::string, std::string> canonical;

  private:
    /** By folded path. */
    std::map<std::string, Entry> entries;
  };
} // namespace OldroydSpheres::internal
