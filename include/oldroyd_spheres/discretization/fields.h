#pragma once

#include <deal.II/lac/la_parallel_vector.h>

#include <array>

namespace OldroydSpheres::internal
{
  /** One FE_Q(1) function: a value for each node, as NodeLayout places them. */
  using ScalarField = dealii::LinearAlgebra::distributed::Vector<double>;

  /** Components are stored apart, so that loops along x vectorize. */
  template <std::size_t n_components>
  using Field = std::array<ScalarField, n_components>;

  using VectorField = Field<3>;

  /** Where the three components of a vector field begin along one row. */
  template <typename Number>
  using VectorRow = std::array<Number *, 3>;

  /** Exchange two fields without copying them. */
  template <std::size_t n>
  void
  swap_fields(Field<n> &a, Field<n> &b)
  {
    for (unsigned int c = 0; c < n; ++c)
      a[c].swap(b[c]);
  }

  /** A copy of a field's owned values. */
  template <std::size_t n>
  class FieldBackup
  {
  public:
    void
    copy_from(const Field<n> &field)
    {
      for (unsigned int c = 0; c < n; ++c)
        values[c].assign(field[c].begin(), field[c].end());
    }

    void
    copy_to(Field<n> &field) const
    {
      for (unsigned int c = 0; c < n; ++c)
        std::copy(values[c].begin(), values[c].end(), field[c].begin());
    }

  private:
    std::array<std::vector<double>, n> values;
  };

  /** Where each component's local values begin, @p offset nodes in. */
  template <typename FieldType>
  auto
  values_of(FieldType &field, const unsigned int offset = 0)
  {
    std::array<decltype(field[0].begin()), std::tuple_size_v<FieldType>> values;
    for (unsigned int c = 0; c < values.size(); ++c)
      values[c] = field[c].begin() + offset;
    return values;
  }
} // namespace OldroydSpheres::internal
