cmake_minimum_required(VERSION 3.20)
project(pamo)

option(PAMO_EXECUTABLES "Build the Go executables as well as the messages" ON)

set(message_dependencies builtin_interfaces geometry_msgs nav_msgs std_msgs)
foreach(package ament_cmake rosidl_default_generators ${message_dependencies})
  find_package(${package} REQUIRED)
endforeach()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/msgs
  msgs/msg/*.msg msgs/srv/*.srv msgs/action/*.action)
list(TRANSFORM interfaces PREPEND "${PROJECT_SOURCE_DIR}/msgs:")
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_dependencies})

if(PAMO_EXECUTABLES)
  include(scripts/executables.cmake)
  find_package(nav2_core QUIET)
  if(nav2_core_FOUND)
    include(plugins/plugins.cmake)
  else()
    message(STATUS "nav2_core was not found, so the Nav2 plugins are left out")
  endif()
endif()

install(DIRECTORY config examples launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
