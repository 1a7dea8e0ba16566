# shellcheck shell=bash
# The checkout's own colcon workspace, one for each ROS that it is used with.

lib=$(dirname "${BASH_SOURCE[0]}")
source "$lib/common.sh"
source "$lib/system.sh"
source "$lib/ament.sh"
source "$lib/wheels.sh"
source "$lib/stand-ins.sh"

# use_ros enters the sourced ROS or else the wheels, adds the stand-ins, and sets `workspace`.
use_ros() {
	need go build ros
	if prefix_of rcl >/dev/null; then
		export ROS_DISTRO=${ROS_DISTRO:-jazzy}
		[[ ${PAMO_ROS_DISTRO:-$ROS_DISTRO} == "$ROS_DISTRO" ]] ||
			die "PAMO_ROS_DISTRO is $PAMO_ROS_DISTRO, but $ROS_DISTRO is sourced; use a shell without it"
		need ros-tools
		provide_python
	else
		need python wheels
		use_wheels "${PAMO_ROS_DISTRO:-jazzy}"
	fi
	use_stand_ins
	workspace=$root/build/$ROS_DISTRO-$({ prefix_of rcl && echo "$root"; } | digest)
}

# Ubuntu has a python3 but no python.
provide_python() {
	local folder=$cache/python-shim
	[[ $(command -v python) != "$(dirname "$(command -v python3)")/python" ]] || return 0
	once "$folder" written "linking python to python3" write_python_shim "$folder"
	prepend PATH "$folder"
}

write_python_shim() {
	printf '#!/bin/sh\nexec python3 "$@"\n' >"$1/python"
	chmod +x "$1/python"
}

# build_package ON|OFF builds the ROS package, with or without its executables.
build_package() {
	MAKEFLAGS=-j$(nproc) colcon --log-base /dev/null build --base-paths "$root" --merge-install \
		--build-base "$workspace/build" --install-base "$workspace/install" --event-handlers console_direct+ \
		--cmake-args -DPAMO_EXECUTABLES="$1" -DBUILD_TESTING=OFF -DPython3_EXECUTABLE="$(command -v python)" \
		-DPYTHON_EXECUTABLE="$(command -v python)" --no-warn-unused-cli # Humble looks for this name
}

interfaces_version() { digest_files msgs CMakeLists.txt package.xml; }
