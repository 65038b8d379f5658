#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text.h>

#include <deal.II/base/function_parser.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/io/ios_state.hpp>

#include <algorithm>
#include <iostream>
#include <memory>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    using Doubts = std::set<std::string>;

    bool
    has_any(const std::string_view text, const char *const characters)
    {
      return text.find_first_of(characters) != std::string_view::npos;
    }

    /**
     * muParser reads "0,5" as two formulas and returns the second, and gives
     * min(t, 0,5) three arguments.
     */
    void
    review_commas(const std::string &function, const std::string &inside)
    {
      bool is_tight = false;
      for (std::size_t i = 1; i + 1 < inside.size(); ++i)
        is_tight |= is_digit(inside[i - 1]) && inside[i] == ',' &&
                    is_digit(inside[i + 1]);

      const auto commas = std::count(inside.begin(), inside.end(), ',');
      const bool takes_any_number = function == "min" || function == "max" ||
                                    function == "sum" || function == "avg";
      if ((function.empty() && commas > 0) ||
          (takes_any_number && commas > 1 && is_tight))
        throw BadText("this may have a decimal comma. Give one formula, with "
                      "decimal points, and a space after each comma between "
                      "arguments.");
    }

    /**
     * Review the arguments of a @p function, or what stands in plain
     * parentheses or in none. Inner parentheses have shrunk to C, if they hold
     * a comparison, or else to X. All inequalities are < by now, and == and !=
     * are E.
     */
    void
    review_level(const std::string &function,
                 const std::string &inside,
                 Doubts            &doubts)
    {
      review_commas(function, inside);
      if (function == "int")
        doubts.insert(
          "int rounds to the nearest whole number, so int(0.5) is "
          "1. Write floor to round down, or rint if you mean this.");

      bool is_condition = function == "if";
      for (const std::string_view argument : split(inside, ",?:"))
        {
          is_condition |= has_any(argument, "&|");
          for (const std::string_view operand : split(argument, "&|"))
            {
              const auto sides = split(operand, "<E");
              if (sides.size() > 2)
                throw BadText(
                  "comparisons cannot be chained, as the second would test the "
                  "0 or 1 of the first. Join them with &&, as in 0.5 < t && t "
                  "< 1.");
              if (is_condition && !operand.empty() && !has_any(operand, "<EC"))
                doubts.insert(
                  "a condition has no comparison, so it may be rounded and "
                  "then counts as true unless it is 0. Write it like t > 1.");
              if (has_any(operand, "E") && has_any(operand, "t") &&
                  !(sides[0] == "t" && try_number(sides[1]) == 0.) &&
                  !(sides[1] == "t" && try_number(sides[0]) == 0.))
                doubts.insert(
                  "== or != singles out an instant, which the steps "
                  "may miss. Give an interval, as in t > 1 && t < 1.1.");
            }
          is_condition = false;
        }
    }

    /** muParser's own sentence, out of deal.II's report. */
    std::string
    reason_of(const dealii::ExceptionBase &error)
    {
      std::ostringstream report;
      error.print_info(report);

      const std::string marker = "said: ";
      std::string       reason = to_plain(report.str());
      if (const auto at = reason.find(marker); at != std::string::npos)
        reason.erase(0, at + marker.size());
      reason.erase(reason.find_last_not_of(". ") + 1);
      return reason;
    }
  } // namespace

  std::string
  tidy_formula(const std::string_view text)
  {
    if (text.empty() || has_decimal_comma(text) || try_number(text))
      return spell(to_number(text));
    if (text.size() > limits::expression_length)
      throw BadText("the expression is longer than the limit of " +
                    std::to_string(limits::expression_length) +
                    " characters. Shorten it.");

    std::string result;
    for (const char c : to_lower(text))
      {
        const char last = result.empty() ? ' ' : result.back();
        if (c == '*' && last == '*')
          result.back() = '^';
        else if (c == 'd' && (is_digit(last) || last == '.'))
          result += 'e';
        else if (c != ' ' && c != '\t')
          result += c;
        else if (last != ' ')
          result += ' ';
      }
    return result;
  }

  std::set<std::string>
  review_formula(std::string formula)
  {
    if (formula.find("rand") != std::string::npos)
      throw BadText("random numbers would differ between ranks. Use a "
                    "function of t alone.");

    boost::replace_all(formula, "<>", "=");
    for (const char *const inequality : {"<=", ">=", ">"})
      boost::replace_all(formula, inequality, "<");
    for (const char *const equality : {"==", "!="})
      boost::replace_all(formula, equality, "E");
    if (has_any(formula, "="))
      throw BadText("this has an assignment or an unknown comparison. Write "
                    "==, !=, <= or >= to compare.");

    // From the innermost parentheses outward. muParser reports unpaired ones.
    Doubts doubts;
    while (has_any(formula, "()"))
      {
        const std::size_t close = formula.find(')');
        const std::size_t open  = formula.rfind('(', close);
        if (close == std::string::npos || open == std::string::npos)
          return doubts;

        const std::string inside = formula.substr(open + 1, close - open - 1);
        const std::size_t start =
          formula.substr(0, open).find_last_of("+-*/^<E&|?:,(") + 1;
        review_level(std::string(trim(formula.substr(start, open - start))),
                     inside,
                     doubts);
        formula.replace(
          start, close + 1 - start, has_any(inside, "<EC") ? "C" : "X");
      }
    review_level("", formula, doubts);
    return doubts;
  }

  std::function<double(double)>
  to_function(const std::string &formula)
  {
    if (const auto number = try_number(formula))
      return [value = *number](double) { return value; };

    const auto parser   = std::make_shared<dealii::FunctionParser<1>>();
    const auto function = [parser](const double time) {
      return parser->value(dealii::Point<1>(time));
    };
    try
      {
        // FunctionParser prints its errors as well, on every rank.
        std::ostringstream               discarded;
        const boost::io::ios_rdbuf_saver quiet(std::cerr, discarded.rdbuf());

        parser->initialize("t", std::vector{formula}, {{"pi", pi}});
        if (!(std::abs(function(0)) <= limits::magnitude))
          throw BadText(
            cite(formula) +
            " is not finite at t = 0. Guard it, as in if(t > 0, sin(t)/t, 1).");
      }
    catch (const dealii::ExceptionBase &error)
      {
        throw BadText(cite(formula) +
                      " is not a number or an expression in t (" +
                      reason_of(error) + "). Write one like 0.5*cos(2*pi*t).");
      }
    return function;
  }
} // namespace OldroydSpheres::internal
