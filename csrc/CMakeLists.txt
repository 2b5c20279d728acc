# The C library by itself. Whichever way a host takes it in, it links to gmsim::gmsim.
cmake_minimum_required(VERSION 3.15...4.0)
file(STRINGS gmsim.h version REGEX "^#define GMSIM_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE "^.* " "")
list(JOIN version . version)
project(gmsim VERSION ${version} LANGUAGES C)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS gmsim.h)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" standalone)
option(GMSIM_BUILD_TESTS "Build gmsim's tests" ${standalone})
option(GMSIM_INSTALL "Install gmsim and its CMake package" ${standalone})

# Unoptimised, the vector kernels are many times slower.
if(standalone AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
include(GNUInstallDirs)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(gmsim ${sources})
add_library(gmsim::gmsim ALIAS gmsim)
set_target_properties(gmsim PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  PUBLIC_HEADER gmsim.h
  VERSION ${PROJECT_VERSION}
  SOVERSION 0.1 # The interface has only grown since then, so programs need not link again.
  WINDOWS_EXPORT_ALL_SYMBOLS ON)
target_include_directories(gmsim PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(BUILD_SHARED_LIBS)
  # A host's choice of hidden symbols would leave nothing to link to.
  set_target_properties(gmsim PROPERTIES C_VISIBILITY_PRESET default)
endif()
if(UNIX)
  target_link_libraries(gmsim PUBLIC m)
endif()
if(MSVC)
  target_compile_definitions(gmsim PRIVATE _CRT_SECURE_NO_WARNINGS)
elseif(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # GCC does not align the Windows stack for the AVX registers that it spills there.
  include(CheckCCompilerFlag)
  check_c_compiler_flag(-Wa,-muse-unaligned-vector-move GMSIM_UNALIGNED_MOVES)
  if(GMSIM_UNALIGNED_MOVES)
    target_compile_options(gmsim PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
endif()

if(GMSIM_BUILD_TESTS)
  enable_testing()
  file(GLOB tests CONFIGURE_DEPENDS tests/test_*.c)
  foreach(source IN LISTS tests)
    get_filename_component(name "${source}" NAME_WE)
    add_executable(gmsim_${name} "${source}")
    target_link_libraries(gmsim_${name} PRIVATE gmsim::gmsim)
    add_test(NAME gmsim_${name} COMMAND gmsim_${name})
  endforeach()
endif()

if(GMSIM_INSTALL)
  include(CMakePackageConfigHelpers)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gmsim)
  write_basic_package_version_file(gmsimConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(TARGETS gmsim EXPORT gmsim)
  # The library depends on no other package, so its exported target is the whole configuration.
  install(EXPORT gmsim NAMESPACE gmsim:: FILE gmsimConfig.cmake DESTINATION ${package_folder})
  install(FILES "${PROJECT_BINARY_DIR}/gmsimConfigVersion.cmake" DESTINATION ${package_folder})
  install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/gmsim)
endif()
