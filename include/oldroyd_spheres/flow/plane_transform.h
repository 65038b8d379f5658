#pragma once

#include <oldroyd_spheres/flow/row_spectrum.h>

namespace OldroydSpheres::internal
{
  /**
   * Transforms one component of a column along y, plane by plane, and gives
   * each member of the column's team its own waves.
   *
   * Those of a plane are four blocks of complex numbers. Entry n of each block
   * is one of the four aliases of the member's n-th wave of the pressure.
   */
  template <typename Number>
  class PlaneTransform
  {
  public:
    /** They add up, and may be null. */
    using Forces = std::initializer_list<const RowSpectrum<Number> *>;


    /** Each takes its own rows, and may be null. */
    using Results = std::initializer_list<RowSpectrum<Number> *>;

    using PlaneVisitor = std::function<void(int k, Number *waves)>;

    explicit PlaneTransform(const Tiles &tiles);

    /** Hand the planes off the walls to @p take, from the lowest up. */
    void
    transform(Forces              forces,
              int                 column,
              int                 component,
              const PlaneVisitor &take);

    /**
     * Let @p fill provide the planes from the highest down, and transform them
     * back. It gets a null pointer for a plane that no result has a use for.
     */
    void
    transform_back(const PlaneVisitor &fill,
                   int                 column,
                   int                 component,
                   Results             results);

  private:
    using Complex = std::array<Number, 2>;

    /** The four blocks for all waves. */
    void
    transform_plane(Forces  forces,
                    int     column,
                    int     component,
                    int     k,
                    Number *result);

    /** Call visit(plane, its place in `profiles`) for the `shared_planes`. */
    template <typename Visitor>
    void
    for_each_shared_plane(const Visitor &visit);

    Lattice               lattice;
    ColumnShares          shares;
    int                   width; ///< The real numbers in this member's waves.
    LineTransform<Number> forward, backward;
    Interleaved<Number>   along_y, waves;

    /** For a team of several: from whole `own_planes` to `shared_planes`. */
    Route               to_members;
    Interleaved<Number> own_planes, shared_planes, profiles;
  };
} // namespace OldroydSpheres::internal
