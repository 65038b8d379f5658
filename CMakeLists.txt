cmake_minimum_required(VERSION 3.18)

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR
    "deal.II 9.4 or later was not found. On Debian, contrib/run installs "
    "it. Elsewhere, pass -DDEAL_II_DIR=/path/to/deal.II.")
endif()
include(contrib/cmake/check_features.cmake)

set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
deal_ii_initialize_cached_variables()
project(OldroydSpheres VERSION 0.2.0 LANGUAGES CXX)

option(OLDROYD_SPHERES_NATIVE "Use this machine's whole instruction set" ON)
option(OLDROYD_SPHERES_UNITY "Compile each part's files as one" ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_path(FFTW_INCLUDE_DIR fftw3.h HINTS ${FFTW_DIR}/include REQUIRED)
find_library(FFTW_LIBRARY fftw3 HINTS ${FFTW_DIR}/lib REQUIRED)
find_library(FFTW_FLOAT_LIBRARY fftw3f HINTS ${FFTW_DIR}/lib REQUIRED)
if(POLICY CMP0167) # Boost's own CMake files, as CMake is giving up its module.
  cmake_policy(SET CMP0167 NEW)
endif()
find_package(Boost REQUIRED COMPONENTS program_options serialization)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS source/*.cc)
list(REMOVE_ITEM sources ${PROJECT_SOURCE_DIR}/source/main.cc)
add_library(solver STATIC ${sources})
add_executable(oldroyd_spheres source/main.cc)
deal_ii_setup_target(solver)
deal_ii_setup_target(oldroyd_spheres)
include(contrib/cmake/check_linking.cmake)
if(OLDROYD_SPHERES_UNITY)
  include(contrib/cmake/unity.cmake)
endif()

set_target_properties(solver PROPERTIES OUTPUT_NAME oldroyd_spheres)
target_compile_features(solver PUBLIC cxx_std_17)
target_include_directories(solver
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<BUILD_INTERFACE:${FFTW_INCLUDE_DIR}>)
# The first two options change no value. Without them, a square root or a choice
# between two numbers keeps a loop from being vectorized.
# deal.II asks for -fPIC, under which functions are otherwise not inlined.
target_compile_options(solver PUBLIC -fno-math-errno -fno-trapping-math
  -fopenmp-simd -fno-semantic-interposition -Wno-missing-braces
  $<$<CONFIG:Release>:-O3 -g0>
  $<$<BOOL:${OLDROYD_SPHERES_NATIVE}>:-march=native>)
set_property(SOURCE source/base/version.cc PROPERTY
  COMPILE_DEFINITIONS OLDROYD_SPHERES_VERSION="${PROJECT_VERSION}")
target_link_libraries(solver
  ${FFTW_LIBRARY} ${FFTW_FLOAT_LIBRARY} ${Boost_PROGRAM_OPTIONS_LIBRARY})
# Checkpoints need this whether or not deal.II happens to link it.
set_property(TARGET solver APPEND PROPERTY
  INTERFACE_LINK_LIBRARIES $<LINK_ONLY:Boost::serialization>)
target_link_libraries(oldroyd_spheres solver)

enable_testing()
add_subdirectory(tests)
include(contrib/cmake/documentation.cmake)
include(contrib/cmake/tutorial.cmake)
include(contrib/cmake/install.cmake)
include(contrib/cmake/package.cmake)
