#pragma once

#include <oldroyd_spheres/base/vector3.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace OldroydSpheres::internal
{
  /**
   * Writes or reads a flat list of numbers and texts, as archive(a, b, c). A
   * class takes part through a member serialize(Archive &), which serves both
   * directions.
   *
   * Boost's layouts of classes may change between its releases, so it sees only
   * numbers and strings.
   */
  class Archive
  {
  public:
    /** For writing. */
    Archive();

    /** For reading what text() gave. */
    explicit Archive(const std::string &text);
    ~Archive();

    bool
    is_loading() const;

    std::string
    text() const;

    template <typename... Values>
    void
    operator()(Values &...values)
    {
      (item(values), ...);
    }

  private:
    void
    item(double &number);

    void
    item(std::int64_t &number);

    void
    item(std::string &text);

    void
    item(std::map<std::string, std::string> &texts);

    template <typename Value>
    void
    item(Value &value)
    {
      if constexpr (std::is_integral_v<Value>)
        {
          auto number = std::int64_t(value);
          item(number);
          value = Value(number);
        }
      else
        value.serialize(*this);
    }

    template <int rank, int dim>
    void
    item(dealii::Tensor<rank, dim> &tensor)
    {
      for (int i = 0; i < dim; ++i)
        item(tensor[i]);
    }

    template <typename Value, std::size_t n>
    void
    item(std::array<Value, n> &values)
    {
      for (Value &value : values)
        item(value);
    }

    /** Entries that are there already keep what they do not serialize. */
    template <typename Value>
    void
    item(std::vector<Value> &values)
    {
      std::size_t size = values.size();
      item(size);
      values.resize(size);
      for (Value &value : values)
        item(value);
    }

    struct Streams;
    std::unique_ptr<Streams> streams;
  };
} // namespace OldroydSpheres::internal
