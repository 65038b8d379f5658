#include <oldroyd_spheres/base/vector3.h>
#include <oldroyd_spheres/parameters/expression.h>
#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/numbers.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text.h>

#include <deal.II/base/function_parser.h>

#include <boost/io/ios_state.hpp>

#include <iostream>
#include <memory>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Lower case, single spaces, e for Fortran's d, and ^ for Python's **. */
    std::string
    in_parser_spelling(const std::string_view text)
    {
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

    /**
     * muParser reads "0,5" as two formulas and returns the second, and gives
     * min(t, 0,5) three arguments.
     */
    void
    refuse_decimal_commas(const std::string &formula)
    {
      struct Call
      {
        bool takes_any_number = false;
        int  commas           = 0;
        bool has_tight_comma  = false;
      };

      std::vector<Call> calls;
      for (std::size_t i = 0; i < formula.size(); ++i)
        if (formula[i] == '(')
          {
            const auto before = trim(std::string_view(formula).substr(0, i));
            const auto name =
              before.substr(std::max<std::size_t>(before.size(), 3) - 3);
            calls.push_back({name == "min" || name == "max" || name == "sum" ||
                             name == "avg"});
          }
        else if (formula[i] == ')' && !calls.empty())
          calls.pop_back();
        else if (formula[i] == ',')
          {
            if (!calls.empty())
              {
                Call &call = calls.back();
                call.has_tight_comma |=
                  is_digit(formula[i - 1]) && is_digit(formula[i + 1]);
                if (++call.commas == 1 || !call.takes_any_number ||
                    !call.has_tight_comma)
                  continue;
              }
            throw BadText(
              cite(formula) +
              " may have a decimal comma. Give one formula, with decimal "
              "points, and a space after each comma between arguments.");
          }
    }

    void
    refuse_side_effects(const std::string &formula)
    {
      if (formula.find("rand") != std::string::npos)
        throw BadText("random numbers would differ between ranks. Use a "
                      "function of t alone.");

      const std::string padded = ' ' + formula + ' ';
      for (std::size_t i = 1; i + 1 < padded.size(); ++i)
        if (padded[i] == '=' && padded[i + 1] != '=' &&
            std::string_view("<>=!").find(padded[i - 1]) == std::string::npos)
          throw BadText(cite(formula) +
                        " has an assignment. Write == to compare.");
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

  Expression
  parse_expression(const std::string_view text)
  {
    if (text.empty() || has_decimal_comma(text) || try_number(text))
      {
        const double value = to_number(text);
        return {spell(value), [value](double) { return value; }};
      }

    if (text.size() > limits::expression_length)
      throw BadText("the expression is longer than the limit of " +
                    std::to_string(limits::expression_length) +
                    " characters. Shorten it.");
    const std::string formula = in_parser_spelling(text);
    refuse_decimal_commas(formula);
    refuse_side_effects(formula);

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
            cite(text) +
            " is not finite at t = 0. Guard it, as in if(t > 0, sin(t)/t, 1).");
      }
    catch (const dealii::ExceptionBase &error)
      {
        throw BadText(cite(text) + " is not a number or an expression in t (" +
                      reason_of(error) + "). Write one like 0.5*cos(2*pi*t).");
      }
    return {formula, function};
  }
} // namespace OldroydSpheres::internal
