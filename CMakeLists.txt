# Builds the Python extension modules. The C library builds by itself from csrc/.
cmake_minimum_required(VERSION 3.26)
project(pygmsim LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})

set(CMAKE_C_VISIBILITY_PRESET hidden)
add_subdirectory(csrc EXCLUDE_FROM_ALL)

if(SKBUILD_SABI_COMPONENT)
  set(stable_abi USE_SABI 3.11)
endif()

file(GLOB bindings CONFIGURE_DEPENDS pygmsim/_core/*.pyx)
file(GLOB declarations CONFIGURE_DEPENDS pygmsim/_core/*.pxd)

# Cython is slow to start, so one run translates them all.
list(TRANSFORM bindings REPLACE "^.*/(.+)[.]pyx$" "\\1.c" OUTPUT_VARIABLE translations)
add_custom_command(
  OUTPUT ${translations}
  COMMAND Python::Interpreter -m cython -3 -X boundscheck=False,wraparound=False,cdivision=True
          ${bindings} -o ${CMAKE_CURRENT_BINARY_DIR}
  DEPENDS ${bindings} ${declarations}
  VERBATIM)
add_custom_target(translate DEPENDS ${translations})

foreach(source IN LISTS translations)
  cmake_path(GET source STEM name)
  python_add_library(${name} MODULE ${source} WITH_SOABI ${stable_abi})
  add_dependencies(${name} translate)
  target_link_libraries(${name} PRIVATE gmsim::gmsim)
  # Cython's output is long and slow to optimise, and only these modules have loops of their own.
  if(NOT MSVC AND NOT name MATCHES "^(decimals|series|waves)$")
    target_compile_options(${name} PRIVATE -O1)
  endif()
  install(TARGETS ${name} DESTINATION pygmsim/_core)
endforeach()
