#include <oldroyd_spheres/parameters/limits.h>
#include <oldroyd_spheres/parameters/problems.h>
#include <oldroyd_spheres/parameters/text_file.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace OldroydSpheres::internal
{
  namespace
  {
    using boost::locale::conv::utf_to_utf;

    template <typename Unit>
    std::string
    from_wide(const std::string &bytes, const bool big_endian)
    {
      std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
      for (std::size_t i = 0; i < units.size(); ++i)
        for (std::size_t k = 0; k < sizeof(Unit); ++k)
          {
            const std::size_t at =
              i * sizeof(Unit) + (big_endian ? k : sizeof(Unit) - 1 - k);
            units[i] = units[i] << 8U | static_cast<unsigned char>(bytes[at]);
          }
      try
        {
          if (bytes.size() % sizeof(Unit) == 0)
            return utf_to_utf<char>(units, boost::locale::conv::stop);
        }
      catch (const boost::locale::conv::conversion_error &)
        {
        }
      throw BadText("it is not text, or is cut short. Save it as UTF-8 text.");
    }

    /** Without a byte-order mark, the zeros of the first character tell. */
    std::string
    to_narrow(const std::string &bytes)
    {
      if (bytes.size() < 4)
        return bytes;
      if (bytes[0] == 0 && bytes[1] == 0)
        return from_wide<char32_t>(bytes, true);
      if (bytes[2] == 0 && bytes[3] == 0)
        return from_wide<char32_t>(bytes, false);
      if (bytes[0] == 0 || bytes.compare(0, 2, "\xfe\xff") == 0)
        return from_wide<char16_t>(bytes, true);
      if (bytes[1] == 0 || bytes.compare(0, 2, "\xff\xfe") == 0)
        return from_wide<char16_t>(bytes, false);
      return bytes;
    }

    /** Line by line, as a Latin-1 comment may be pasted into a UTF-8 file. */
    std::string
    to_utf8(const std::string &line)
    {
      if (utf_to_utf<char>(line, boost::locale::conv::skip) == line)
        return line;

      // Windows puts quotes and dashes where Latin-1 has control characters.
      const std::u32string_view punctuation =
        U"\u2018\u2019\u201c\u201d\u2022\u2013\u2014";
      std::u32string characters;
      for (const char c : line)
        {
          const char32_t code = static_cast<unsigned char>(c);
          characters +=
            code >= 0x91 && code <= 0x97 ? punctuation[code - 0x91] : code;
        }
      return utf_to_utf<char>(characters);
    }

    /** Drop the lines of the first half but the very first, and count them. */
    unsigned long
    abridge(std::string &bytes)
    {
      const std::size_t begin = bytes.find('\n');
      const std::size_t end   = bytes.find('\n', bytes.size() / 2);
      if (end == std::string::npos)
        return 0;
      const auto n_lines = std::count(&bytes[begin], &bytes[end], '\n');
      bytes.erase(begin, end - begin);
      return n_lines;
    }

    std::string
    read_bytes(const std::string &path,
               const bool         may_abridge,
               unsigned long     &skipped_lines)
    {
      std::error_code ignored;
      if (std::filesystem::is_directory(path, ignored))
        throw BadText("it is a directory. Name a file.");

      std::ifstream file(path, std::ios::binary);
      if (!file)
        throw BadText(std::generic_category().message(errno) +
                      ". Check the path and its permissions.");

      // In pieces, since a pipe has no size to ask for.
      std::string             bytes;
      std::array<char, 65536> piece = {};
      while (file.read(piece.data(), piece.size()).gcount() > 0)
        {
          bytes.append(piece.data(), file.gcount());
          if (bytes.size() > limits::file_mebibytes << 20U && may_abridge &&
              std::filesystem::is_regular_file(path, ignored))
            skipped_lines += abridge(bytes);
          if (bytes.size() > limits::file_mebibytes << 20U)
            throw BadText("it is larger than the limit of " +
                          std::to_string(limits::file_mebibytes) +
                          " MiB. Check that it is the right file.");
        }
      if (file.bad())
        throw BadText("reading failed partway. Check the disk.");
      return bytes;
    }

    void
    broadcast(std::string &text, MPI_Comm communicator)
    {
      int size = static_cast<int>(text.size());
      MPI_Bcast(&size, 1, MPI_INT, 0, communicator);
      text.resize(size);
      MPI_Bcast(text.data(), size, MPI_CHAR, 0, communicator);
    }
  } // namespace

  std::string
  decode(const std::string &bytes)
  {
    std::string narrow = to_narrow(bytes);
    if (narrow.find('\0') != std::string::npos)
      throw BadText(
        "it is not text. Save it as plain text, or a spreadsheet as CSV.");
    if (narrow.compare(0, 3, "\ufeff") == 0)
      narrow.erase(0, 3);
    if (!narrow.empty() && narrow.back() == '\x1a') // The end of a DOS file.
      narrow.pop_back();

    std::string text;
    for (std::size_t begin = 0; begin < narrow.size();)
      {
        const std::size_t end =
          std::min(narrow.find_first_of("\r\n", begin), narrow.size());
        text += to_utf8(narrow.substr(begin, end - begin)) + '\n';

        // Python on Windows may double the carriage return.
        begin = end + 1;
        for (const std::string_view line_end : {"\r\n", "\r\r\n"})
          if (narrow.compare(end, line_end.size(), line_end) == 0)
            begin = end + line_end.size();
      }
    return text;
  }

  TextFile
  read_text_file(const std::vector<std::string> &paths,
                 MPI_Comm                        communicator,
                 const bool                      may_abridge)
  {
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);

    TextFile    file;
    std::string failure;
    if (rank == 0)
      try
        {
          std::error_code ignored;
          file.path = paths.front();
          for (const std::string &path : paths)
            if (!std::filesystem::exists(file.path, ignored) &&
                std::filesystem::exists(path, ignored))
              file.path = path;
          file.text =
            decode(read_bytes(file.path, may_abridge, file.skipped_lines));
        }
      catch (const BadText &reason)
        {
          failure = "cannot read \"" + file.path + "\": " + reason.what();
        }

    for (std::string *text : {&failure, &file.path, &file.text})
      broadcast(*text, communicator);
    MPI_Bcast(&file.skipped_lines, 1, MPI_UNSIGNED_LONG, 0, communicator);
    if (!failure.empty())
      throw BadText(failure);
    return file;
  }

  std::string
  beside(const std::string &file, const std::string &name)
  {
    return std::filesystem::path(file).parent_path() / name;
  }
} // namespace OldroydSpheres::internal
