# Builds the tutorial program against deal.II alone, wherever this folder is.
cmake_minimum_required(VERSION 3.18)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS))
  message(FATAL_ERROR
    "The deal.II in ${DEAL_II_PATH} must have MPI, p4est and Trilinos.")
endif()

set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
deal_ii_initialize_cached_variables()
project(oldroyd_spheres_tutorial CXX)

add_executable(oldroyd_spheres_tutorial oldroyd_spheres_tutorial.cc)
deal_ii_setup_target(oldroyd_spheres_tutorial)
target_compile_features(oldroyd_spheres_tutorial PRIVATE cxx_std_17)
