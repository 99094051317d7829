# See docs/testing.md. The adapters and the oracle need __float128 and glibc.
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(soundness EXCLUDE_FROM_ALL ${sources})
target_compile_options(soundness PRIVATE -O1)
target_link_libraries(soundness PRIVATE roundoff-search roundoff-sidecar roundoff-upgrade ${CMAKE_DL_LIBS})
add_dependencies(unit-tests soundness)

add_test(NAME soundness-tiny COMMAND soundness tiny 0 4000)
add_test(NAME soundness-library
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/libm.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
foreach(what IN ITEMS kernels random gcc words claims fast)
  add_test(NAME soundness-${what}
    COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py ${what}
      --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()
add_test(NAME soundness-loops
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/loops.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME soundness-fast-loops
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/loops.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}
    --fast --count 12)

set(run ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME soundness-flush COMMAND ${run} flush)
add_test(NAME soundness-halves COMMAND ${run} halves)
add_test(NAME soundness-intrinsics COMMAND ${run} intrinsics --step 6)
add_test(NAME soundness-every-half
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/every_half.py --step 1000
    --roundoff ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/roundoff)
# Each version of Clang has headers of its own.
foreach(version IN LISTS ROUNDOFF_EXTRA_LLVM)
  set(own --roundoff ${PROJECT_BINARY_DIR}/llvm-${version}/bin/roundoff --compiler clang-${version})
  add_test(NAME soundness-intrinsics-${version} COMMAND ${run} intrinsics --step 17 --first ${version} ${own})
  if(version GREATER_EQUAL 17)
    add_test(NAME soundness-halves-${version} COMMAND ${run} new-halves ${own})
  endif()
endforeach()

set(references ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/references.py)
add_test(NAME soundness-exhaust COMMAND ${references} exhaust example logf --stride 101)
add_test(NAME soundness-damage COMMAND ${references} damage example --stride 6)
set_tests_properties(soundness-exhaust soundness-damage PROPERTIES ENVIRONMENT ROUNDOFF_BUILD=${PROJECT_BINARY_DIR})
