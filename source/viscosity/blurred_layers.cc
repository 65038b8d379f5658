#include <oldroyd_spheres/coupling/kernel.h>
#include <oldroyd_spheres/coupling/wall_markers.h>
#include <oldroyd_spheres/discretization/integrals.h>
#include <oldroyd_spheres/viscosity/blurred_layers.h>

namespace OldroydSpheres::internal
{
  namespace
  {
    /** In cells, from the multipliers to the middle of the last cell that they
     * reach. */
    constexpr double half_layer = 1.5;

    /** Deep in a solid there is no stress to go by, and any viscosity will do.
     * Nor may W fall below the noise that it would magnify. The pressure jumps
     * at a body or a cylinder, and the grad-div term then leaves about 1 /
     * sqrt(10) of that jump all over the layer. A duct's wall has hardly any.
     */
    constexpr double least_share = 0.3, least_share_in_duct = 0.1;

    /** The kernel's weights of the nodes behind a cell, whose middle lies at
     * this @p distance in cells before a flat sheet. */
    double
    share_behind(const double distance)
    {
      return distance >= half_layer  ? 1 :
             distance <= -half_layer ? 0 :
                                       kernel(distance - 0.5) +
                                         kernel(distance - 1.5) +
                                         kernel(distance - 2.5);
    }
  } // namespace

  BlurredLayers::BlurredLayers(const NodeLayout &layout, const Places places)
    : layout(layout)
    , offset((places == Places::cells ? layout.lattice.h / 2 : 0) *
             Vector3({1, 1, 1}))
  {
    shares.reinit(layout.partitioner);
    const Channel &channel = layout.region.channel;
    const double   h = layout.lattice.h, depth = wall_depth(Vector3({0, 0, 1}));
    if (channel.has_immersed_walls())
      for (const auto &[first, index, length] : layout.rows)
        {
          double share = 1;
          for (int i = 0; i < length; ++i)
            {
              if (i == 0 || !channel.is_duct())
                share = share_behind(
                  depth +
                  channel.clearance(
                    layout.lattice.position({i, first[1], first[2]}) + offset) /
                    h);
              if (share < 1)
                of_walls.emplace_back(index + i,
                                      std::max(share,
                                               channel.is_duct() ?
                                                 least_share_in_duct :
                                                 least_share));
            }
        }
    place({});
  }

  void
  BlurredLayers::place(std::vector<Solid> shells)
  {
    shares          = 1;
    double *const W = shares.begin();
    for (const auto &[cell, share] : of_walls)
      W[cell] = share;

    const double h = layout.lattice.h;
    for (Solid &shell : shells)
      shell = {shell.center - offset, shell.shape.grown(half_layer * h)};
    for (const Solid &solid : route_for(shells, layout).send(shells))
      for_each_node_in(
        solid,
        layout,
        [&](const double depth, const Vector3 &, const unsigned int n) {
          W[n] = std::max(std::min(W[n], least_share),
                          W[n] * share_behind(half_layer - depth / h));
        });
  }
} // namespace OldroydSpheres::internal
