# The tutorial program needs deal.II alone. Its source is installed with doc/,
# beside a CMakeLists.txt of its own.
add_executable(oldroyd_spheres_tutorial
  doc/tutorial/oldroyd_spheres_tutorial.cc)
deal_ii_setup_target(oldroyd_spheres_tutorial)
target_compile_features(oldroyd_spheres_tutorial PRIVATE cxx_std_17)
target_compile_options(oldroyd_spheres_tutorial
  PRIVATE $<$<CONFIG:Release>:-g0>)

set_target_properties(oldroyd_spheres_tutorial PROPERTIES
  INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS oldroyd_spheres_tutorial DESTINATION bin)
