#include <oldroyd_spheres/base/sentence.h>
#include <oldroyd_spheres/problem/instability.h>

#include <algorithm>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** Such as "spheres 3 and 7": the few that have the highest @p weights. */
    std::string
    name_bodies(const PerBody<double> &weights)
    {
      constexpr unsigned int    most_names = 4;
      const std::vector<double> all        = weights.on_all_ranks();
      const double highest = *std::max_element(all.begin(), all.end());

      std::vector<unsigned int> named;
      for (unsigned int s = 0; s < all.size(); ++s)
        if (all[s] >= highest / 2)
          named.push_back(s);
      std::stable_sort(
        named.begin(), named.end(), [&](const int a, const int b) {
          return all[a] > all[b];
        });
      named.resize(std::min<std::size_t>(named.size(), most_names));
      std::sort(named.begin(), named.end());

      std::string text = named.size() > 1 ? "spheres" : "sphere";
      for (unsigned int n = 0; n < named.size(); ++n)
        text += (n == 0               ? " " :
                 n + 1 < named.size() ? ", " :
                                        " and ") +
                std::to_string(named[n]);
      return text;
    }
  } // namespace


  Instability::Instability(const Kind             kind,
                           const bool             of_stresses,
                           const PerBody<double> &unrest,
                           const State           &state)
    : kind(kind)
  {
    const std::string bodies =
      unrest.partition->n_bodies > 0 ? name_bodies(unrest) : "";
    const std::string most =
      bodies.empty() ? "" : ", most of all around " + bodies;
    const char *const verb =
      kind == Instability::Kind::leap     ? " leap" :
      kind == Instability::Kind::collapse ? " run away" :
                                            " zigzag from step to step";

    std::string what = "the velocities of " + bodies + verb;
    if (of_stresses)
      what = std::string("the stresses") + verb + most;
    else if (kind == Instability::Kind::collapse && !state.parameters.time.step)
      what = "the step collapses" + most;
    text = sentence(
      "At t = ", std::setprecision(6), state.clock.state.time, ", ", what);
  }
} // namespace OldroydSpheres::internal
