#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/patterns.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/suggestions.h>
#include <oldroyd_spheres/parameters/text.h>

#include <deal.II/base/utilities.h>

#include <algorithm>
#include <cmath>

namespace OldroydSpheres::internal
{
  using Patterns::PatternBase;

  namespace
  {
    /** deal.II's patterns tell their words and bounds only in this way. */
    std::string
    part_of_description(const PatternBase &pattern,
                        const std::string &after,
                        const std::string &before)
    {
      const std::string text  = pattern.description(PatternBase::Machine);
      const std::size_t begin = text.rfind(after) + after.size();
      return text.substr(begin, text.find(before, begin) - begin);
    }

    /** An end of a range is left out if the pattern does not match it. */
    std::string
    range_of(const PatternBase &numbers)
    {
      auto lower = try_number(part_of_description(numbers, "Double ", "..."));
      const auto upper = try_number(part_of_description(numbers, "...", " "));
      if (lower && std::abs(*lower) < 1e-300)
        lower = 0;

      const bool has_lower = lower && numbers.match(spell(*lower));
      const bool has_upper = upper && numbers.match(spell(*upper));
      if (has_lower && has_upper)
        return "from " + brief(*lower) + " to " + brief(*upper);

      std::vector<std::string> ends;
      if (lower)
        ends.push_back((has_lower ? "at least " : "above ") + brief(*lower));
      if (upper)
        ends.push_back((has_upper ? "at most " : "below ") + brief(*upper));
      return join(ends, " and ");
    }

    /** Cut a list into its items, whatever separates them. */
    std::vector<std::string>
    items_of(const std::string_view text, const Patterns::List &list)
    {
      std::vector<std::string> items;
      if (as<Patterns::Selection>(list.get_base_pattern()))
        for (const std::string_view word : split(text, ",;"))
          items.emplace_back(word);
      else
        for (const auto &group : split_list(text))
          if (list.get_separator() == ";")
            items.push_back(join(group, ", "));
          else
            items.insert(items.end(), group.begin(), group.end());

      if (items.empty() && !list.match(""))
        throw BadText("the value is missing. Give one, or remove the line.");
      return items;
    }

    std::string
    tidy_word(const std::string_view text, const PatternBase &pattern)
    {
      const std::vector<std::string> words = words_of(pattern);
      for (const std::string &word : words)
        if (fold(word) == fold(text))
          return word;
      throw BadText(cite(text) + " is not known." +
                    did_you_mean(suggestion_for(text, words)) +
                    " The choices are: " + allowed_values(pattern) + ".");
    }

    std::string
    tidy_plain(const std::string_view text, const PatternBase &pattern)
    {
      if (as<Formula>(pattern))
        return tidy_formula(text);
      if (as<Patterns::Selection>(pattern))
        return tidy_word(text, pattern);
      if (const auto *either = as<WordOr>(pattern))
        return std::any_of(text.begin(), text.end(), is_digit) ||
                   (takes_formulas(pattern) && fold(text) != either->word) ?
                 tidy_plain(text, *either->other) :
                 tidy_word(text, pattern);
      if (const auto *list = as<Patterns::List>(pattern))
        {
          std::vector<std::string> items = items_of(text, *list);
          for (std::string &item : items)
            item = tidy_plain(item, list->get_base_pattern());
          return join(items, list->get_separator() + ' ');
        }
      return spell(to_number(text));
    }
  } // namespace

  bool
  LongList::match(const std::string &text) const
  {
    if (text.empty())
      return List::match(text);
    const auto items = split(text, get_separator());
    return std::all_of(items.begin(), items.end(), [&](const auto item) {
      return get_base_pattern().match(std::string(item));
    });
  }

  bool
  takes_formulas(const PatternBase &pattern)
  {
    const auto *either = as<WordOr>(pattern);
    return as<Formula>(either != nullptr ? *either->other : pattern) != nullptr;
  }


  std::vector<std::string>
  words_of(const PatternBase &pattern)
  {
    if (const auto *list = as<Patterns::List>(pattern))
      return words_of(list->get_base_pattern());
    if (const auto *either = as<WordOr>(pattern))
      {
        std::vector<std::string> words = words_of(*either->other);
        words.insert(words.begin(), either->word);
        return words;
      }
    if (as<Patterns::Bool>(pattern))
      return {"false", "true"};
    if (as<Patterns::Selection>(pattern))
      return dealii::Utilities::split_string_list(
        part_of_description(pattern, "[Selection ", " ]"), '|');
    return {};
  }

  std::string
  allowed_values(const PatternBase &pattern)
  {
    if (const auto *list = as<Patterns::List>(pattern))
      return allowed_values(list->get_base_pattern());
    if (const auto *either = as<WordOr>(pattern))
      {
        const std::string rest = takes_formulas(pattern) ?
                                   "an expression" :
                                   allowed_values(*either->other);
        return either->word + (as<WordOr>(*either->other) ? ", " : ", or ") +
               (rest.empty() ? "numbers" : rest);
      }
    return as<Patterns::Double>(pattern) ? range_of(pattern) :
                                           join(words_of(pattern), ", ");
  }

  std::string
  tidy(const std::string_view text, const PatternBase &pattern)
  {
    if (as<Patterns::FileName>(pattern) || as<Patterns::DirectoryName>(pattern))
      {
        const std::string_view path = unquote(text);
        if (path == "~" || path.substr(0, 2) == "~/")
          throw BadText("only a shell expands \"~\". Write the full path.");
        return std::string(path);
      }

    std::string plain = to_plain(text);
    plain.erase(plain.find_last_not_of(",; \t") + 1);
    return tidy_plain(trim(unquote(plain)), pattern);
  }

  std::string
  explain_mismatch(const std::string_view text, const PatternBase &pattern)
  {
    if (const auto *either = as<WordOr>(pattern))
      return explain_mismatch(text, *either->other);

    const auto *list = as<Patterns::List>(pattern);
    if (list == nullptr)
      return cite(text) + " is out of range. It must be " +
             allowed_values(pattern) + ".";

    const auto items = split(text, list->get_separator());
    for (const std::string_view item : items)
      if (!list->get_base_pattern().match(std::string(item)))
        return explain_mismatch(item, list->get_base_pattern());
    return cite(text) + " should be " +
           part_of_description(pattern, "length ", "...") + " numbers but is " +
           std::to_string(items.size()) +
           ". Use decimal points, not decimal commas, and a semicolon to end "
           "each group.";
  }
} // namespace OldroydSpheres::internal
