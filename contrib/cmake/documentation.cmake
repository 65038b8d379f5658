# The target `doc` puts the pages and the class reference in generated/html.
# It fails on any warning, and so does the test of the same name.
find_program(DOXYGEN_EXECUTABLE doxygen)
if(DOXYGEN_EXECUTABLE)
  configure_file(contrib/cmake/Doxyfile.in generated/Doxyfile @ONLY)
  set(doxygen ${DOXYGEN_EXECUTABLE} ${PROJECT_BINARY_DIR}/generated/Doxyfile)
else()
  set(doxygen sh -c "echo 'Install Doxygen and run CMake again.' && false")
endif()

add_custom_target(doc COMMAND ${doxygen}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Writing ${PROJECT_BINARY_DIR}/generated/html/index.html" VERBATIM)
add_test(NAME doc COMMAND ${doxygen} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
