# Each NAME.cc with a NAME.output or NAME.mpirun=N.output beside it is a test.
string(TOUPPER ${CMAKE_BUILD_TYPE} DEAL_II_BUILD_TYPES)
set(TEST_LIBRARIES solver)
deal_ii_pickup_tests()
