# See docs/coq.md.
if(NOT TARGET coq)
  return()
endif()
add_dependencies(unit-tests coq)

foreach(group IN ITEMS Accepted SumsOfSquares Loops Rejected Refused)
  string(TOLOWER coq-${group} name)
  add_test(NAME ${name}
    COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_coq.py ${group})
  set_tests_properties(${name} PROPERTIES LABELS coq
    ENVIRONMENT "ROUNDOFF_BUILD=${PROJECT_BINARY_DIR};COQC=${ROUNDOFF_COQC}")
endforeach()
