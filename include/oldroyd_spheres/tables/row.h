#pragma once

// One line of a table, as spreadsheets and scripts write it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  using Cells = std::vector<std::string>;

  struct TableLine
  {
    std::string_view path;
    std::size_t      number = 0;
    std::string_view text;

    /** Like "spheres.csv:7". */
    std::string
    where() const;

    /** The text in ASCII's blanks, signs and quotes, up to any comment. */
    std::string
    content() const;

    /** A space as the @p delimiter stands for any run of blanks. */
    Cells
    cells(char delimiter = ' ') const;
  };

  using TableLines = std::vector<TableLine>;

  /** Up to the first line break of the @p text that is in no quoted cell. */
  std::string_view
  first_line(std::string_view text);

  /** The cells of @p line, less their quotes and any empty ones at the end. */
  Cells
  split_cells(std::string_view line, char delimiter);

  /** The number in @p cell, whose decimal mark may be a point or a comma. */
  std::optional<double>
  try_cell(std::string cell);

  /** The number in a @p cell of digits alone. */
  std::optional<std::size_t>
  try_count(std::string_view cell);

  /** How a line splits best into numbers. */
  struct RowShape
  {
    char        delimiter = ',';
    std::size_t cells     = 0;
    std::size_t numbers   = 0;
  };

  RowShape
  shape_of(std::string_view line);
} // namespace OldroydSpheres::internal
