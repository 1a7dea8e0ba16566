# shellcheck shell=bash
# Finding and entering ROS installations.

# prefix_of PACKAGE prints the prefix that holds a ROS package, or fails.
prefix_of() {
	local prefixes prefix
	IFS=: read -ra prefixes <<<"${AMENT_PREFIX_PATH:-}"
	for prefix in "${prefixes[@]}"; do
		if [[ -e $prefix/share/ament_index/resource_index/packages/$1 ]]; then
			echo "$prefix"
			return
		fi
	done
	return 1
}

# enter_prefix PREFIX does what sourcing the prefix's setup file would.
enter_prefix() {
	prepend AMENT_PREFIX_PATH "$1"
	prepend CMAKE_PREFIX_PATH "$1"
	prepend LD_LIBRARY_PATH "$1/lib"
	prepend PYTHONPATH "$1"/lib/python3*/site-packages "$1"/local/lib/python3*/dist-packages
}

# The packages whose headers rcl's own include, and those that the binding reads messages with.
rcl_packages=(
	rcl rcl_interfaces rcl_logging_interface rcl_yaml_param_parser rcutils rmw
	rosidl_dynamic_typesupport rosidl_runtime_c rosidl_typesupport_c rosidl_typesupport_interface
	rosidl_typesupport_introspection_c
	action_msgs builtin_interfaces lifecycle_msgs service_msgs type_description_interfaces unique_identifier_msgs
)

# export_cgo_flags points cgo at rcl, whether ROS is one merged prefix or a prefix per package.
export_cgo_flags() {
	local package prefix
	prefix_of rcl >/dev/null || die "rcl is not on AMENT_PREFIX_PATH; source ROS 2, or run this through scripts/ros"
	for package in "${rcl_packages[@]}"; do
		prefix=$(prefix_of "$package") || continue
		add_flag CGO_CPPFLAGS "'-I$prefix/include/$package'"
		add_flag CGO_LDFLAGS "'-L$prefix/lib'"
	done
	export CGO_ENABLED=1
}

add_flag() {
	local name=$1 flag=$2
	[[ " ${!name:-} " == *" $flag "* ]] || export "$name=${!name:+${!name} }$flag"
}
