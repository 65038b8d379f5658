cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
project(linear_ptt CXX)

find_package(OldroydSpheres 0.1 REQUIRED)

add_executable(linear_ptt linear_ptt.cc)
target_link_libraries(linear_ptt OldroydSpheres::solver)
