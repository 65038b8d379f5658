cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(optical_trap CXX)

find_package(OldroydSpheres 0.1 REQUIRED)

add_executable(optical_trap optical_trap.cc)
target_link_libraries(optical_trap OldroydSpheres::solver)
