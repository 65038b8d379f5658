#pragma once

#include <oldroyd_spheres/parameters/input.h>

#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /** The numbers that a key takes. */
  struct Range
  {
    enum Kind
    {
      closed,
      above_lower, ///< The lower end is left out.
      below_upper, ///< The upper end is left out.
      whole        ///< Closed, and whole numbers only.
    };

    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
    Kind   kind  = closed;

    bool
    contains(double value) const;

    /** Like "above 0". Empty if any number will do. */
    std::string
    describe() const;
  };

  /** One key. Reading, the default file and the reference all use these. */
  struct Declaration
  {
    std::string section;
    std::string key;
    std::string default_value;
    std::string unit;

    /** The words that the key takes, in their canonical spelling. */
    std::vector<std::string> words;

    /** Empty if the key takes no numbers. */
    std::optional<Range> range;

    std::string description;

    /** For a constant of the fluid, the models that read it. */
    std::vector<std::string> models = {};

    std::string
    path() const
    {
      return section + '/' + key;
    }

    /** The words and the range, like "auto, or above 0". */
    std::string
    allowed_values() const;
  };

  /** Every key, in the order of the default file. */
  std::vector<Declaration>
  declare_keys(const std::vector<ModelDeclaration> &added_models);
} // namespace OldroydSpheres::internal
