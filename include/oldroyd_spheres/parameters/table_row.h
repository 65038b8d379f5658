#pragma once

// One line of a table, as spreadsheets and scripts write it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * What may stand between cells, in the order to try. A space stands for any
   * run of blanks. The comma is last, as it may also be a decimal mark.
   */
  inline constexpr std::string_view cell_delimiters = ";|\t ,";

  /** @p line up to a `#`, unless that begins an error like `#N/A`. */
  std::string
  without_remark(const std::string &line);

  /** The cells of @p line, less their quotes and any empty ones at the end. */
  std::vector<std::string>
  split_cells(std::string_view line, char delimiter);

  /** The number in @p cell, whose decimal mark may be a point or a comma. */
  std::optional<double>
  try_cell(std::string cell);

  /** How a line splits best into numbers. */
  struct RowShape
  {
    char        delimiter = ',';
    std::size_t cells     = 0;
    std::size_t numbers   = 0;
  };

  RowShape
  shape_of(std::string_view line);

  /**
   * The names in @p line, if it is a header: one with x, y and z. They are
   * folded, without units, and "r" becomes "radius" and so on.
   */
  std::optional<std::vector<std::string>>
  try_header(std::string_view line);
} // namespace OldroydSpheres::internal
