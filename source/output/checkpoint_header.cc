#include <oldroyd_spheres/output/checkpoint_header.h>

#include <boost/crc.hpp>

#include <algorithm>
#include <cstring>

namespace OldroydSpheres::internal
{
  namespace
  {
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                  "Checkpoints are little-endian copies of memory.");

    constexpr std::string_view magic = "OLDROYD SPHERES\n";

    // The magic is followed by the version, the body's size and its CRC.
    constexpr std::size_t word          = sizeof(std::uint64_t);
    constexpr std::size_t preamble_size = magic.size() + 3 * word;

    std::uint64_t
    crc(const std::string_view bytes)
    {
      boost::crc_32_type sum;
      sum.process_bytes(bytes.data(), bytes.size());
      return sum.checksum();
    }

    template <typename Number>
    void
    put_number(std::string &bytes, const Number number)
    {
      static_assert(sizeof(Number) == word);
      bytes.append(reinterpret_cast<const char *>(&number), word);
    }

    void
    put_text(std::string &bytes, const std::string &text)
    {
      put_number<std::uint64_t>(bytes, text.size());
      bytes += text;
    }

    /** Remove the first @p count of the @p bytes, and return them. */
    std::string_view
    take(std::string_view &bytes, const std::uint64_t count)
    {
      if (count > bytes.size())
        throw DamagedCheckpoint("its header is cut short");
      const std::string_view taken = bytes.substr(0, count);
      bytes.remove_prefix(count);
      return taken;
    }

    template <typename Number = std::uint64_t>
    Number
    take_number(std::string_view &bytes)
    {
      Number number = 0;
      std::memcpy(&number, take(bytes, word).data(), word);
      return number;
    }

    std::string
    take_text(std::string_view &bytes)
    {
      const std::uint64_t size = take_number(bytes);
      return std::string(take(bytes, size));
    }

    struct Preamble
    {
      explicit Preamble(std::string_view bytes)
        : has_magic(take(bytes, magic.size()) == magic)
        , version(take_number(bytes))
        , body_size(take_number(bytes))
        , body_crc(take_number(bytes))
      {
      }

      bool
      has_known_version() const
      {
        return version >= 1 && version <= Checkpoint::newest_format;
      }

      bool          has_magic;
      std::uint64_t version;
      std::uint64_t body_size;
      std::uint64_t body_crc;
    };

    /** Whether the body is sound, whatever the magic says. */
    bool
    has_sound_body(const File &file)
    {
      if (file.size() < preamble_size)
        return false;
      const Preamble preamble(file.read(0, preamble_size));
      return preamble.has_known_version() &&
             preamble.body_size <= file.size() &&
             crc(file.read(preamble_size, preamble.body_size)) ==
               preamble.body_crc;
    }
  } // namespace


  std::string
  CheckpointHeader::encode() const
  {
    std::string body;
    put_number(body, checkpoint.time);
    put_number(body, checkpoint.steps);
    put_number(body, n_fields);
    put_number(body, n_nodes);
    put_number(body, fields_checksum);
    put_number<std::uint64_t>(body, checkpoint.settings.size());
    for (const auto &[key, value] : checkpoint.settings)
      {
        put_text(body, key);
        put_text(body, value);
      }
    put_text(body, history);
    put_text(body, checkpoint.state);

    std::string bytes(magic);
    put_number(bytes, checkpoint.format);
    put_number<std::uint64_t>(bytes, body.size());
    put_number(bytes, crc(body));
    return bytes + body;
  }


  CheckpointHeader
  CheckpointHeader::decode(std::string_view bytes)
  {
    const Preamble preamble(take(bytes, preamble_size));
    if (bytes.size() < preamble.body_size)
      throw DamagedCheckpoint("its header is cut short");
    if (!preamble.has_magic || !preamble.has_known_version() ||
        preamble.body_crc != crc(bytes))
      throw DamagedCheckpoint("its header fails the checksum");

    CheckpointHeader header;
    header.checkpoint.format = preamble.version;
    header.checkpoint.time   = take_number<double>(bytes);
    header.checkpoint.steps  = take_number(bytes);
    header.n_fields          = take_number(bytes);
    header.n_nodes           = take_number(bytes);
    header.fields_checksum   = take_number(bytes);
    for (std::uint64_t left = take_number(bytes); left > 0; --left)
      {
        const std::string key           = take_text(bytes);
        header.checkpoint.settings[key] = take_text(bytes);
      }
    header.history          = take_text(bytes);
    header.checkpoint.state = take_text(bytes);
    return header;
  }


  void
  CheckpointHeader::check_format(const Path &path)
  {
    const File        file(path, File::Mode::read);
    const std::string start = file.read(0, preamble_size);

    if (!file_starts_like(path, magic))
      {
        // Zeros are what a crash of the machine leaves.
        const bool is_blank = start.find_first_not_of('\0') >= magic.size();
        if (!is_blank && !has_sound_body(file))
          throw std::runtime_error(path.string() +
                                   " is not a checkpoint of this program. Move "
                                   "it away, or run without --resume.");
      }
    else if (start.size() == preamble_size &&
             Preamble(start).version > Checkpoint::newest_format)
      throw std::runtime_error(
        path.string() + " has checkpoint format version " +
        std::to_string(Preamble(start).version) +
        ", but this program reads only up to version " +
        std::to_string(Checkpoint::newest_format) +
        ". Resume with the newer program that wrote it.");
  }


  std::string
  CheckpointHeader::read(const File &file)
  {
    std::string bytes = file.read(0, preamble_size);
    if (bytes.size() == preamble_size)
      bytes += file.read(preamble_size,
                         std::min(Preamble(bytes).body_size, file.size()));
    return bytes;
  }
} // namespace OldroydSpheres::internal
