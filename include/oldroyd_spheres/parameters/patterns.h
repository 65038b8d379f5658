#pragma once

// The patterns that deal.II lacks, and the way from what people type to the one
// spelling that a pattern matches.

#include <deal.II/base/patterns.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace OldroydSpheres::internal
{
  namespace Patterns = dealii::Patterns;

  /** A number or an expression in t, which muParser checks. */
  using Formula = Patterns::Anything;

  /** A word such as `auto`, or what another pattern matches. */
  struct WordOr : Patterns::PatternBase
  {
    WordOr(std::string word, const PatternBase &other)
      : word(std::move(word))
      , other(other.clone())
    {
    }

    bool
    match(const std::string &text) const override
    {
      return text == word || other->match(text);
    }

    std::string
    description(const OutputStyle style) const override
    {
      return word + " or " + other->description(style);
    }

    std::unique_ptr<PatternBase>
    clone() const override
    {
      return std::make_unique<WordOr>(*this);
    }

    std::string                        word;
    std::shared_ptr<const PatternBase> other;
  };

  /** A list of any length. Patterns::List takes quadratic time to match one. */
  struct LongList : Patterns::List
  {
    explicit LongList(const PatternBase &item,
                      const std::string &separator    = ",",
                      const bool         may_be_empty = false)
      : List(item, may_be_empty ? 0 : 1, max_int_value, separator)
    {
    }

    bool
    match(const std::string &text) const override;

    std::unique_ptr<PatternBase>
    clone() const override
    {
      return std::make_unique<LongList>(*this);
    }
  };

  /** @p pattern as a more special one, or null. */
  template <typename Special>
  const Special *
  as(const Patterns::PatternBase &pattern)
  {
    return dynamic_cast<const Special *>(&pattern);
  }

  bool
  takes_formulas(const Patterns::PatternBase &pattern);

  /** The words that @p pattern takes, alone or in a list. */
  std::vector<std::string>
  words_of(const Patterns::PatternBase &pattern);

  /** Like "auto, or above 0". Empty if anything will do. */
  std::string
  allowed_values(const Patterns::PatternBase &pattern);

  /**
   * The canonical spelling of @p text: "(1/2 0 1D0)" becomes "0.5, 0, 1", and
   * "fene p" becomes "FENE-P". Throws BadText if there is none. Ranges and
   * lengths are left for the pattern to check.
   */
  std::string
  tidy(std::string_view text, const Patterns::PatternBase &pattern);

  /** Why @p pattern does not match a tidy @p text, and what to do. */
  std::string
  explain_mismatch(std::string_view text, const Patterns::PatternBase &pattern);
} // namespace OldroydSpheres::internal
