#pragma once

// Each check prints its verdict beside the independent value and the bound.
// The measured value appears only on failure, so that no round-off ends up in
// an .output file. Set VERBOSE to see it always.

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <string>

inline void
check(const std::string &what, const bool holds)
{
  std::cout << what << ": " << (holds ? "yes" : "NO") << std::endl;
}

inline void
check_close(const std::string &what,
            const double       value,
            const double       expected,
            const double       bound)
{
  const bool holds = std::abs(value - expected) <= bound;
  std::cout << what << ", expected " << expected << ", within " << bound << ": "
            << (holds ? "yes" : "NO");
  if (!holds || std::getenv("VERBOSE") != nullptr)
    std::cout << " (" << value << ")";
  std::cout << std::endl;
}
