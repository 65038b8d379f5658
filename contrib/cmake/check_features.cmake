# What deal.II must have been configured with.
set(lacking "")
foreach(feature MPI P4EST TRILINOS LAPACK MUPARSER)
  if(NOT DEAL_II_WITH_${feature})
    list(APPEND lacking DEAL_II_WITH_${feature})
  endif()
endforeach()
if(lacking)
  list(JOIN lacking " and " lacking)
  message(FATAL_ERROR
    "The deal.II in ${DEAL_II_PATH} lacks ${lacking}. Configure it again "
    "with all of MPI, p4est, Trilinos, LAPACK and muParser.")
endif()

# Earlier versions cannot be built without Epetra, and so do not list it.
if(DEAL_II_PACKAGE_VERSION VERSION_GREATER_EQUAL 9.8 AND
   NOT DEAL_II_TRILINOS_WITH_EPETRA)
  message(FATAL_ERROR
    "The deal.II in ${DEAL_II_PATH} has a Trilinos without Epetra, whose "
    "matrices hold the bodies' equations. Build it with a Trilinos that has "
    "Epetra, AztecOO, Amesos, Ifpack and ML.")
endif()
