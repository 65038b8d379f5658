# deal.II names the linker and the libraries of the machine that built it. Any
# that this one lacks would otherwise show only after all is compiled.
string(TOUPPER ${CMAKE_BUILD_TYPE} flavor)
separate_arguments(deal_ii_linker_flags UNIX_COMMAND
  "${DEAL_II_LINKER_FLAGS} ${DEAL_II_LINKER_FLAGS_${flavor}}")
if(deal_ii_linker_flags MATCHES "-fuse-ld=([^;]+)")
  set(deal_ii_linker ${CMAKE_MATCH_1})
endif()

# Keeps a failed trial's output, and sets `complaint` to its first error.
function(find_complaint directory output pattern)
  file(WRITE ${directory}/log.txt "${output}")
  file(STRINGS ${directory}/log.txt complaint LIMIT_COUNT 1 ENCODING UTF-8
    REGEX "${pattern}")
  set(complaint "${complaint}" PARENT_SCOPE)
endfunction()

function(check_linking)
  set(directory ${PROJECT_BINARY_DIR}/CMakeFiles/check_linking)
  file(WRITE ${directory}/empty.cc "int main() {}\n")
  file(WRITE ${directory}/libraries.cc [[
    #include <deal.II/base/revision.h> // Any other takes many seconds.
    #include <fftw3.h>
    #include <mpi.h>

    int main()
    {
      MPI_Init(nullptr, nullptr);
      fftw_cleanup();
      fftwf_cleanup();
    }
  ]])

  if(deal_ii_linker)
    try_compile(OLDROYD_SPHERES_LINKS ${directory} ${directory}/empty.cc
      LINK_OPTIONS -fuse-ld=${deal_ii_linker})
    if(NOT OLDROYD_SPHERES_LINKS)
      message(FATAL_ERROR
        "The deal.II in ${DEAL_II_PATH} asks for the linker ${deal_ii_linker}, "
        "which ${CMAKE_CXX_COMPILER} cannot find or use. Install it, and run "
        "CMake again. On Debian, contrib/run does both.")
    endif()
  endif()

  set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
  string(APPEND CMAKE_CXX_FLAGS " ${DEAL_II_CXX_FLAGS}")
  try_compile(OLDROYD_SPHERES_LINKS ${directory} ${directory}/libraries.cc
    CMAKE_FLAGS
      "-DINCLUDE_DIRECTORIES=${DEAL_II_INCLUDE_DIRS};${FFTW_INCLUDE_DIR}"
    CXX_STANDARD 17
    LINK_OPTIONS ${deal_ii_linker_flags}
    LINK_LIBRARIES ${DEAL_II_TARGET_${flavor}}
      ${FFTW_LIBRARY} ${FFTW_FLOAT_LIBRARY} ${Boost_LIBRARIES}
    OUTPUT_VARIABLE output)
  if(NOT OLDROYD_SPHERES_LINKS)
    find_complaint(${directory} "${output}"
      "error:|cannot find|undefined ref|No rule to")
    message(FATAL_ERROR
      "A small program cannot be built with FFTW, Boost and the deal.II in "
      "${DEAL_II_PATH}:\n  ${complaint}\n"
      "Install what is missing, or load the compiler and the libraries that "
      "built this deal.II. The whole output is in ${directory}/log.txt.")
  endif()
endfunction()

# These two files use the parts of deal.II that change most between versions.
function(check_compiling)
  set(directory ${PROJECT_BINARY_DIR}/CMakeFiles/check_compiling)
  set(includes ${DEAL_II_INCLUDE_DIRS} ${FFTW_INCLUDE_DIR}
    ${PROJECT_SOURCE_DIR}/include)
  set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  string(APPEND CMAKE_CXX_FLAGS " ${DEAL_II_CXX_FLAGS}")
  try_compile(OLDROYD_SPHERES_COMPILES ${directory}
    SOURCES ${PROJECT_SOURCE_DIR}/source/flow/rigid_body_solver.cc
            ${PROJECT_SOURCE_DIR}/source/flow/stokes_matrices.cc
    CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${includes}"
    COMPILE_DEFINITIONS -O0
    CXX_STANDARD 17
    LINK_LIBRARIES ${DEAL_II_TARGET_${flavor}}
    OUTPUT_VARIABLE output)
  if(NOT OLDROYD_SPHERES_COMPILES)
    find_complaint(${directory} "${output}" "error:")
    message(FATAL_ERROR
      "The program does not compile with deal.II ${DEAL_II_PACKAGE_VERSION} in "
      "${DEAL_II_PATH}:\n  ${complaint}\n"
      "Use one of the versions 9.4 to 9.6, with which it is tested. The whole "
      "output is in ${directory}/log.txt.")
  endif()
endfunction()

# A success is remembered, and a failure is tried again.
if(NOT OLDROYD_SPHERES_LINKS)
  check_linking()
endif()
if(DEAL_II_PACKAGE_VERSION VERSION_GREATER_EQUAL 9.7 AND
   NOT OLDROYD_SPHERES_COMPILES)
  check_compiling()
endif()
