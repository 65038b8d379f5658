# CPack reads this before it packs anything.
if(CPACK_IS_HOST_ONLY)
  message(FATAL_ERROR
    "This build uses instructions that other processors may lack. Run "
    "contrib/package, or configure with -DOLDROYD_SPHERES_NATIVE=OFF and "
    "without -march=native.")
endif()
