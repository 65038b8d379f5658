# What `cmake --install` and the package hold. doc/installing.md lists it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The commands in bin/ look for their Python package at this relative path.
set(data share/oldroyd_spheres)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/OldroydSpheres)

# A deal.II of the user's own must still be found from the installed program.
set_target_properties(oldroyd_spheres PROPERTIES
  INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS oldroyd_spheres DESTINATION bin)
foreach(command plot sweep converge fit focus rheometer)
  install(PROGRAMS contrib/${command}
    DESTINATION bin RENAME oldroyd_spheres-${command})
endforeach()

# doc/ and prm/ stay side by side, so that the pages' links hold.
install(DIRECTORY contrib/oldroyd_tools doc prm DESTINATION ${data}
  PATTERN __pycache__ EXCLUDE
  PATTERN build EXCLUDE
  PATTERN CMakeFiles EXCLUDE
  PATTERN output EXCLUDE)
install(FILES README.md DESTINATION ${data} OPTIONAL)
install(DIRECTORY ${PROJECT_BINARY_DIR}/generated/html
  DESTINATION ${data} OPTIONAL)

install(DIRECTORY include/oldroyd_spheres DESTINATION include)
install(TARGETS solver EXPORT OldroydSpheresTargets
  DESTINATION ${CMAKE_INSTALL_LIBDIR} INCLUDES DESTINATION include)
install(EXPORT OldroydSpheresTargets
  NAMESPACE OldroydSpheres:: DESTINATION ${config})

set(deal_ii_config_directory ${deal.II_DIR})
configure_file(contrib/cmake/OldroydSpheresConfig.cmake.in
  generated/OldroydSpheresConfig.cmake @ONLY)
write_basic_package_version_file(generated/OldroydSpheresConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/generated/OldroydSpheresConfig.cmake
  ${PROJECT_BINARY_DIR}/generated/OldroydSpheresConfigVersion.cmake
  DESTINATION ${config})
