# Builds the Nav2 plugins. It is included wherever nav2_core is found.

set(plugin_dependencies nav2_core nav2_costmap_2d pluginlib rclcpp rclcpp_action rclcpp_lifecycle sensor_msgs
  tf2_geometry_msgs tf2_ros)
foreach(package ${plugin_dependencies})
  find_package(${package} REQUIRED)
endforeach()

file(GLOB plugin_sources CONFIGURE_DEPENDS plugins/*.cpp)
add_library(pamo_nav2_plugins SHARED ${plugin_sources})
target_compile_features(pamo_nav2_plugins PRIVATE cxx_std_17)
# colcon's default build type does not optimise, and the plugins go through whole costmaps.
target_compile_options(pamo_nav2_plugins PRIVATE -Wall -Wextra $<$<CONFIG:>:-O2>)

rosidl_get_typesupport_target(own_messages ${PROJECT_NAME} rosidl_typesupport_cpp)
target_link_libraries(pamo_nav2_plugins ${own_messages})
if(nav2_core_VERSION VERSION_LESS 1.4) # Nav2 exports CMake targets from Kilted on
  ament_target_dependencies(pamo_nav2_plugins ${plugin_dependencies})
else()
  target_link_libraries(pamo_nav2_plugins nav2_core::nav2_core nav2_costmap_2d::nav2_costmap_2d_core
    pluginlib::pluginlib rclcpp_action::rclcpp_action tf2_geometry_msgs::tf2_geometry_msgs ${sensor_msgs_TARGETS})
endif()

option(PAMO_BENCHMARK "Build plugin_overhead, which times the plugins" OFF)
if(PAMO_BENCHMARK)
  add_executable(plugin_overhead plugins/benchmark/overhead.cpp)
  ament_target_dependencies(plugin_overhead ${plugin_dependencies})
  install(TARGETS plugin_overhead DESTINATION lib/${PROJECT_NAME})
endif()

install(TARGETS pamo_nav2_plugins LIBRARY DESTINATION lib)
pluginlib_export_plugin_description_file(nav2_core plugins/plugins.xml)
