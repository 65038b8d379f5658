#pragma once

#include <oldroyd_spheres/parameters/text.h>
#include <oldroyd_spheres/tables/reader.h>

#include "../input_fixture.h"

namespace Tables
{
  /** For each sphere x, y, z, and the radius and density if there are any. */
  using Rows = std::vector<std::vector<double>>;

  struct Reading
  {
    explicit Reading(const std::string &bytes)
    {
      internal::Problems problems;
      table = parse_sphere_table({"t", internal::decode(bytes)}, problems);
      for (std::size_t i = 0; i < table.centers.size(); ++i)
        {
          const Vector3 &center = table.centers[i];
          rows.push_back({center[0], center[1], center[2]});
          for (const auto *column : {&table.radii, &table.densities})
            if (!column->empty())
              rows.back().push_back(column->at(i));
        }
      warnings = internal::join(problems.warnings(), "\n");
      try
        {
          problems.throw_if_any();
        }
      catch (const InputError &error)
        {
          refusal = error.what();
        }
    }

    bool
    gives(const Rows &expected) const
    {
      bool is_same = refusal.empty() && rows.size() == expected.size();
      for (std::size_t i = 0; is_same && i < rows.size(); ++i)
        is_same = std::equal(
          rows[i].begin(),
          rows[i].end(),
          expected[i].begin(),
          expected[i].end(),
          [](double a, double b) { return std::abs(a - b) < 1e-12; });
      return is_same;
    }

    /** Print what was said about @p bytes unless it @p holds, and pass that on.
     */
    bool
    explain_unless(const bool holds, const std::string &bytes) const
    {
      if (!holds)
        std::cout << bytes << "\n  " << refusal << warnings << std::endl;
      return holds;
    }

    internal::SphereTable table;
    Rows                  rows;
    std::string           warnings, refusal;
  };
} // namespace Tables
