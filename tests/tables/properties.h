#pragma once

// Random spheres are written in random dialects of each format, and must come
// back. A damaged file must be refused or noticed.

#include <oldroyd_spheres/parameters/numbers.h>

#include <algorithm>
#include <random>

#include "reading.h"

namespace Tables
{
  /** Each function writes a file, and leaves its last spheres in `spheres`. */
  class Writer
  {
  public:
    std::string
    plain()
    {
      draw_spheres(1 + below(4));
      const std::string delimiter =
        pick({",", ", ", ";", "\t", " ", "   ", " | "});
      const bool has_commas = delimiter[0] != ',' && below(3) == 0;
      const bool is_comment = below(3) == 0, has_diameters = below(2) == 0;
      const std::string quote = is_comment ? "" : pick({"", "\""});

      Strings names = pick<Strings>({{"x", "y", "z"},
                                     {"p_x", "p_y", "p_z"},
                                     {"X (mm)", "Y (mm)", "Z (mm)"},
                                     {"Points:0", "Points:1", "Points:2"},
                                     {"pos[0]", "pos[1]", "pos[2]"}});
      names.push_back(has_diameters ? pick({"diameter", "Diameters", "d"}) :
                                      pick({"radius", "R", "a"}));
      names.push_back(pick({"id", "type", "charge"}));
      std::vector<std::size_t> order;
      for (std::size_t k = 0; k < names.size(); ++k)
        order.insert(order.begin() + below(k + 1), k);
      const auto line = [&](const Strings &cells, const std::string &mark) {
        Strings shuffled;
        for (const std::size_t k : order)
          shuffled.push_back(std::string(mark).append(cells[k]).append(mark));
        return internal::join(shuffled, delimiter) + '\n';
      };

      const bool  has_labels = !quote.empty() && below(2) == 0;
      std::string text       = pick({"", "# by a script\n", "Run 3\n\n"});
      text += (is_comment ? "# " : "") + line(names, quote);
      for (std::size_t i = 0; i < spheres.size(); ++i)
        {
          Strings cells = spell(i, has_diameters);
          cells.push_back(std::to_string(i));
          for (std::string &cell : cells)
            std::replace(cell.begin(), cell.end(), '.', has_commas ? ',' : '.');
          text +=
            has_labels ? '"' + std::to_string(i + 1) + '"' + delimiter : "";
          text += line(cells, "") + pick({"", "", "\n", "# a note\n"});
        }
      return text;
    }

    std::string
    dump()
    {
      const bool is_scaled = below(2) == 0, has_diameters = below(2) == 0;
      return frames([&](std::size_t) {
        std::string text =
          pick({"", "ITEM: TIME\n0.5\n"}) +
          "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n" +
          std::to_string(spheres.size()) +
          "\nITEM: BOX BOUNDS pp pp ff\n-2 2\n-2 2\n-2 2\nITEM: ATOMS id " +
          (is_scaled ? pick({"xs ys zs", "xsu ysu zsu"}) :
                       pick({"x y z", "xu yu zu"})) +
          (has_diameters ? " diameter type\n" : " radius type\n");
        Strings rows;
        for (std::size_t i = 0; i < spheres.size(); ++i)
          {
            Strings cells = spell(i, has_diameters);
            for (std::size_t k = 0; is_scaled && k < 3; ++k)
              cells[k] = internal::spell((spheres[i][k] + 2) / 4);
            rows.insert(rows.begin() + below(i + 1),
                        std::to_string(i + 9) + ' ' +
                          internal::join(cells, " ") + " 1\n");
          }
        return text + internal::join(rows, "");
      });
    }

    std::string
    xyz()
    {
      const std::string comment =
        pick({"Properties=species:S:1:pos:R:3:radius:R:1:tag:I:1 pbc=\"T T F\"",
              "Time=1 Properties=\"Z:I:1:pos:R:3:Radius:R:1:tag:I:1\"",
              "type x y z r tag"});
      return frames([&](std::size_t) {
        std::string text =
          std::to_string(spheres.size()) + '\n' + comment + '\n';
        for (std::size_t i = 0; i < spheres.size(); ++i)
          text += pick({"C ", "  Si\t", "6 "}) +
                  internal::join(spell(i), "  ") + " 1\n";
        return text;
      });
    }

    std::string
    history()
    {
      return "time,sphere,x,y,z,radius,tag\n" + frames([&](std::size_t step) {
               std::string text;
               for (std::size_t i = 0; i < spheres.size(); ++i)
                 text += std::to_string(step) + ".25," + std::to_string(i) +
                         ',' + internal::join(spell(i), ",") + ",1\n";
               return text;
             });
    }

    /** The standard's distributions differ between libraries. */
    std::size_t
    below(const std::size_t end)
    {
      return random() % end;
    }

    Rows spheres;

    /** The frame before the last, and how many bytes the last has. */
    Rows        earlier;
    std::size_t last_size = 0;

  private:
    template <typename Value = std::string>
    Value
    pick(const std::vector<Value> &choices)
    {
      return choices[below(choices.size())];
    }

    void
    draw_spheres(const std::size_t count)
    {
      spheres.assign(count, {});
      for (auto &sphere : spheres)
        for (const double least : {-1., -1., -1., 0.})
          sphere.push_back(least + (1 + 2 * below(512)) / 1024.);
    }

    Strings
    spell(const std::size_t i, const bool as_diameter = false) const
    {
      Strings cells;
      for (std::size_t k = 0; k < 4; ++k)
        cells.push_back(
          internal::spell(spheres[i][k] * (k == 3 && as_diameter ? 2 : 1)));
      return cells;
    }

    std::string
    frames(const std::function<std::string(std::size_t)> &write_frame)
    {
      const std::size_t count = 1 + below(4), n_frames = 1 + below(3);
      std::string       text;
      spheres.clear();
      for (std::size_t step = 0; step < n_frames; ++step)
        {
          earlier = spheres;
          draw_spheres(count);
          const std::string frame = write_frame(step);
          last_size               = frame.size();
          text += frame;
        }
      return text;
    }

    std::mt19937 random{1};
  };

  inline void
  test_properties()
  {
    Writer writer;
    for (const auto &[name, write] : {std::pair("plain tables", &Writer::plain),
                                      std::pair("dumps", &Writer::dump),
                                      std::pair("XYZ files", &Writer::xyz),
                                      std::pair("histories", &Writer::history)})
      {
        bool come_back = true, are_noticed = true, fall_back = true;
        for (int i = 0; i < 300 && come_back && are_noticed && fall_back; ++i)
          {
            const std::string text = (writer.*write)();
            const Reading     whole(text);
            come_back = whole.explain_unless(whole.gives(writer.spheres), text);

            // Spoil the last number that has a fraction, or split it in two.
            std::string spoiled = text;
            spoiled.insert(text.rfind('5'), writer.below(2) == 0 ? "O" : " ");
            const Reading damaged(spoiled);
            are_noticed =
              damaged.explain_unless(!damaged.refusal.empty(), spoiled);

            if (write == &Writer::plain || writer.earlier.empty())
              continue;
            const std::string cut = text.substr(
              0, text.size() - 2 - writer.below(writer.last_size - 2));
            const Reading rest(cut);
            fall_back =
              rest.explain_unless(rest.gives(writer.earlier) &&
                                    contains(rest.warnings, "cut short"),
                                  cut);
          }
        check(std::string("random ") + name + " come back", come_back);
        check("  a spoiled number is refused", are_noticed);
        if (write != &Writer::plain)
          check("  a cut gives the frame before, with a notice", fall_back);
      }
  }
} // namespace Tables
