# A host project. It builds the copy of csrc/ in GMSIM_SOURCE, or else finds an installed one.
cmake_minimum_required(VERSION 3.15...4.0)
project(gmsim_example LANGUAGES C)

if(GMSIM_SOURCE)
  add_subdirectory("${GMSIM_SOURCE}" gmsim)
else()
  find_package(gmsim 0.2 REQUIRED)
endif()

foreach(name design_motion krige_and_warp)
  add_executable(${name} ${name}.c)
  target_link_libraries(${name} PRIVATE gmsim::gmsim)
endforeach()
