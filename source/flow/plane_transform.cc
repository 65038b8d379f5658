#include <oldroyd_spheres/flow/plane_transform.h>

namespace OldroydSpheres::internal
{
  template <typename Number>
  PlaneTransform<Number>::PlaneTransform(const Tiles &tiles)
    : lattice(tiles.lattice)
    , shares(tiles)
    , width(8 * shares.waves.size(shares.waves.me))
    , forward(lattice.ny, 2, FFTW_FORWARD)
    , backward(lattice.ny, 2, FFTW_BACKWARD)
    , along_y(4 * lattice.ny)
    , waves(along_y.size())
  {
    const Shares     &team = shares.waves;
    Route::Deliveries deliveries;
    if (team.n_ranks > 1)
      {
        const auto [begin, end] = shares.planes_of(team.me);
        own_planes.resize((end - begin) * waves.size());
        profiles.resize(std::size_t(lattice.nz) * width);
        for (int block = 0; block < 4 * (end - begin); ++block)
          for (int n = 0; n < team.n_items; ++n)
            deliveries[tiles.me - team.me + team.owner(n)].push_back(
              block * team.n_items + n);
      }
    to_members = Route(deliveries, tiles.communicator);
    shared_planes.resize(2 * to_members.n_arrivals());
  }


  template <typename Number>
  void
  PlaneTransform<Number>::transform_plane(const Forces  forces,
                                          const int     column,
                                          const int     component,
                                          const int     k,
                                          Number *const result)
  {
    bool is_zero = true;
    for (const RowSpectrum<Number> *force : forces)
      if (force != nullptr && force->has_plane(k))
        {
          if (std::exchange(is_zero, false))
            std::fill(along_y.begin(), along_y.end(), 0);
          force->add_to_plane(column, component, k, along_y.data());
        }
    if (is_zero)
      std::fill_n(result, waves.size(), 0);
    else
      forward(along_y.data(), result);
  }


  template <typename Number>
  template <typename Visitor>
  void
  PlaneTransform<Number>::for_each_shared_plane(const Visitor &visit)
  {
    Number *plane = shared_planes.data();
    for (int member = 0; member < shares.waves.n_ranks; ++member)
      for (auto [k, end] = shares.planes_of(member); k < end;
           ++k, plane += width)
        visit(plane, profiles.data() + std::size_t(k) * width);
  }


  template <typename Number>
  void
  PlaneTransform<Number>::transform(const Forces        forces,
                                    const int           column,
                                    const int           component,
                                    const PlaneVisitor &take)
  {
    if (shares.waves.n_ranks == 1)
      {
        for (int k = 1; k < lattice.nz; ++k)
          {
            transform_plane(forces, column, component, k, waves.data());
            take(k, waves.data());
          }
        return;
      }

    const auto [begin, end] = shares.planes_of(shares.waves.me);
    for (int k = begin; k < end; ++k)
      transform_plane(
        forces, column, component, k, &own_planes[(k - begin) * waves.size()]);
    to_members.send(reinterpret_cast<Complex *>(own_planes.data()),
                    reinterpret_cast<Complex *>(shared_planes.data()));

    // Where two members have rows of one plane, their transforms add up.
    std::fill(profiles.begin(), profiles.end(), 0);
    for_each_shared_plane([&](const Number *plane, Number *profile) {
      std::transform(plane, plane + width, profile, profile, std::plus<>());
    });
    for (int k = 1; k < lattice.nz; ++k)
      take(k, profiles.data() + std::size_t(k) * width);
  }


  template <typename Number>
  void
  PlaneTransform<Number>::transform_back(const PlaneVisitor &fill,
                                         const int           column,
                                         const int           component,
                                         const Results       results)
  {
    const auto is_wanted = [&](const int k) {
      return std::any_of(
        results.begin(), results.end(), [k](const auto *result) {
          return result != nullptr && result->has_plane(k);
        });
    };
    const auto deliver = [&](const int k, Number *const plane) {
      if (!is_wanted(k))
        return;
      backward(plane, along_y.data());
      for (RowSpectrum<Number> *const result : results)
        if (result != nullptr)
          result->take_from_plane(column, component, k, along_y.data());
    };

    if (shares.waves.n_ranks == 1)
      {
        for (int k = lattice.nz - 1; k > 0; --k)
          {
            fill(k, is_wanted(k) ? waves.data() : nullptr);
            deliver(k, waves.data());
          }
        return;
      }

    for (int k = lattice.nz - 1; k > 0 && width > 0; --k)
      fill(k, &profiles[std::size_t(k) * width]);
    for_each_shared_plane([&](Number *plane, const Number *profile) {
      std::copy_n(profile, width, plane);
    });
    to_members.send_back(
      reinterpret_cast<Complex *>(shared_planes.data()),
      reinterpret_cast<Complex *>(own_planes.data()),
      [](const Complex &, const Complex &answer) { return answer; });

    const auto [begin, end] = shares.planes_of(shares.waves.me);
    for (int k = begin; k < end; ++k)
      deliver(k, &own_planes[(k - begin) * waves.size()]);
  }


  template class PlaneTransform<float>;
  template class PlaneTransform<double>;
} // namespace OldroydSpheres::internal
