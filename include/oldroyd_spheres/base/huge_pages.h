#pragma once

namespace OldroydSpheres::internal
{
  /**
   * Ask Linux to back the next @p bytes of the heap with huge pages. A kernel
   * reads dozens of rows at once, and with small pages spends much of its time
   * finding them. Where this cannot be done, nothing happens.
   */
  void
  prefer_huge_pages(double bytes);
} // namespace OldroydSpheres::internal
