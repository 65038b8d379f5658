#include <oldroyd_spheres/base/huge_pages.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace OldroydSpheres::internal
{
  void
  prefer_huge_pages([[maybe_unused]] const double bytes)
  {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    // Let even the largest vectors come from the heap, which never shrinks.
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);

    // The advice outlasts the block, which takes no memory until it is used.
    const auto size  = std::size_t(bytes);
    void      *block = nullptr;
    if (posix_memalign(&block, sysconf(_SC_PAGESIZE), size) == 0)
      {
        madvise(block, size, MADV_HUGEPAGE);
        std::free(block);
      }
#endif
  }
} // namespace OldroydSpheres::internal
