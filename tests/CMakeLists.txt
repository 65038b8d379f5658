# Each NAME.cc with a NAME.output or NAME.mpirun=N.output beside it is a test.
find_program(NUMDIFF_EXECUTABLE numdiff HINTS ${NUMDIFF_DIR} PATH_SUFFIXES bin)
if(NUMDIFF_EXECUTABLE)
  string(TOUPPER ${CMAKE_BUILD_TYPE} DEAL_II_BUILD_TYPES)
  set(TEST_LIBRARIES solver)
  deal_ii_pickup_tests()

  # Each starts the build tool, and two in one directory corrupt its records.
  get_directory_property(compiled TESTS)
  set_tests_properties(${compiled} PROPERTIES RESOURCE_LOCK build_tool)

  # Ranks that share their cores with another test mostly wait for each other.
  list(FILTER compiled INCLUDE REGEX mpirun)
  set_tests_properties(${compiled} PROPERTIES PROCESSORS 2)
else()
  message(WARNING "The C++ tests are left out, as numdiff was not found.")
endif()

# Each python/test_NAME.py is the test python/NAME. Debian's packages serve
# Debian's Python, which may not be first on PATH.
find_program(OLDROYD_SPHERES_PYTHON python3 HINTS /usr/bin
  DOC "A Python with NumPy, SciPy, Matplotlib and VTK, for the tests")
set(environment
  PYTHONPATH=${PROJECT_SOURCE_DIR}/contrib:${CMAKE_CURRENT_SOURCE_DIR}/python
  PYTHONDONTWRITEBYTECODE=1
  OLDROYD_SPHERES=$<TARGET_FILE:oldroyd_spheres>
  CMAKE_COMMAND=${CMAKE_COMMAND})

file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(module ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "python/" name ${module})
  add_test(NAME ${name}
    COMMAND ${OLDROYD_SPHERES_PYTHON} -m unittest --verbose ${module})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

# Only two tests need that program, so users need not wait for it.
add_executable(extended_program EXCLUDE_FROM_ALL extended_program.cc)
deal_ii_setup_target(extended_program)
target_link_libraries(extended_program solver)
add_test(NAME build/extended_program COMMAND
  ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target extended_program)
set_tests_properties(build/extended_program
  PROPERTIES FIXTURES_SETUP extended RESOURCE_LOCK build_tool)
set_tests_properties(python/extended python/health
  PROPERTIES FIXTURES_REQUIRED extended)

# The longest start first, so that no core idles at the end.
set_tests_properties(python/agreement python/boger python/contacts python/ducts
  python/ellipsoids python/grid_effects python/hard_cases python/inertia
  python/tutorial python/tutorial_patches PROPERTIES COST 100)
