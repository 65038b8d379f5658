# Compiles the files of each part as one. Most of a file's time goes into
# deal.II's headers, so this more than halves the first build. In exchange, a
# change to one file compiles its whole part again.
set_target_properties(solver PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(file IN LISTS sources)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR}/source ${file})
  if(name MATCHES "^([a-z_]+)/")
    set_property(SOURCE ${file} PROPERTY UNITY_GROUP ${CMAKE_MATCH_1})
  endif()
endforeach()
# It has a definition of its own.
set_property(SOURCE source/base/version.cc PROPERTY UNITY_GROUP)
