#include <oldroyd_spheres/base/archive.h>

#include <boost/archive/text_iarchive.hpp>
#include <boost/archive/text_oarchive.hpp>

#include <optional>
#include <sstream>

namespace OldroydSpheres::internal
{
  struct Archive::Streams
  {
    template <typename Value>
    void
    transfer(Value &value)
    {
      if (in)
        *in >> value;
      else
        out.value() << value;
    }

    std::stringstream                            text;
    std::optional<boost::archive::text_iarchive> in;
    std::optional<boost::archive::text_oarchive> out;
  };


  Archive::Archive()
    : streams(std::make_unique<Streams>())
  {
    streams->out.emplace(streams->text, boost::archive::no_header);
  }


  Archive::Archive(const std::string &text)
    : streams(std::make_unique<Streams>())
  {
    streams->text.str(text);
    streams->in.emplace(streams->text, boost::archive::no_header);
  }


  Archive::~Archive() = default;


  bool
  Archive::is_loading() const
  {
    return streams->in.has_value();
  }


  std::string
  Archive::text() const
  {
    return streams->text.str() + '\n';
  }


  void
  Archive::item(double &number)
  {
    streams->transfer(number);
  }


  void
  Archive::item(std::int64_t &number)
  {
    streams->transfer(number);
  }


  void
  Archive::item(std::string &text)
  {
    streams->transfer(text);
  }


  void
  Archive::item(std::map<std::string, std::string> &texts)
  {
    std::vector<std::array<std::string, 2>> list;
    list.reserve(texts.size());
    for (const auto &[key, text] : texts)
      list.push_back({key, text});
    item(list);
    for (const auto &[key, text] : list)
      texts[key] = text;
  }
} // namespace OldroydSpheres::internal
