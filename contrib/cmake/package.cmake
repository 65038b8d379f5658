# The Debian package, which contrib/package makes.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME oldroyd-spheres)
set(CPACK_PACKAGE_CONTACT "The oldroyd_spheres developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY
  "Rigid spheres in a sheared viscoelastic fluid")
set(CPACK_PACKAGE_DESCRIPTION
  "A fictitious domain solver, with commands to plot runs and sweep parameters,
examples, and a library for adding fluid models and forces. It links FFTW, so
these binaries are under the GNU General Public License.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
set(CPACK_STRIP_FILES ON)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/copyright
  DESTINATION share/doc/${CPACK_PACKAGE_NAME})

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps adds the libraries that the program links.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  openmpi-bin "libopenblas0-serial | libopenblas0"
  python3 python3-numpy python3-matplotlib python3-pil python3-scipy
  python3-openpyxl)
# For animations, and for building against the library.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_SUGGESTS
  python3-vtk9 cmake make g++ libdeal.ii-dev libfftw3-dev
  libboost-program-options-dev libboost-serialization-dev)
if(deal_ii_linker MATCHES "^(mold|lld)$")
  string(APPEND CPACK_DEBIAN_PACKAGE_SUGGESTS ", ${deal_ii_linker}")
endif()

if(OLDROYD_SPHERES_NATIVE OR
   "${CMAKE_CXX_FLAGS} ${DEAL_II_CXX_FLAGS}" MATCHES "-m(arch|cpu)=native")
  set(CPACK_IS_HOST_ONLY ON)
endif()
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/refuse_host_only.cmake)
include(CPack)
