# shellcheck shell=bash disable=SC2154 # root and cache come from common.sh
# Message packages that pamo talks to and that this ROS lacks, built from scripts/stand-ins.
# Their manifests exist only in the cache, so no colcon workspace can pick them up.

use_stand_ins() {
	local base folder package prefix
	base=$cache/stand-ins/$ROS_DISTRO-$(prefix_of rcl | digest)
	for folder in "$root"/scripts/stand-ins/*/; do
		package=$(basename "$folder")
		if prefix_of "$package" >/dev/null; then continue; fi
		prefix=$base/$package-$(digest_files "scripts/stand-ins/$package" scripts/stand-ins/{CMakeLists.txt,package.xml}.in)
		once "$prefix" built "building a stand-in for $package" build_stand_in "$package" "$prefix"
		enter_prefix "$prefix"
	done
}

build_stand_in() {
	local package=$1 prefix=$2 from=$root/scripts/stand-ins work=$2/work
	rm -rf "$work"
	mkdir -p "$work"
	cp -r "$from/$package" "$work/source"
	# Jazzy's definitions are the base; a later distribution's folder holds those that changed since.
	if [[ $ROS_DISTRO != jazzy && -d $from/$package/kilted ]]; then
		cp -r "$from/$package/kilted/." "$work/source"
	fi
	sed "s/@NAME@/$package/" "$from/package.xml.in" >"$work/source/package.xml"
	sed "s/@NAME@/$package/" "$from/CMakeLists.txt.in" >"$work/source/CMakeLists.txt"
	cmake -S "$work/source" -B "$work/build" -DCMAKE_INSTALL_PREFIX="$prefix" \
		-DBUILD_TESTING=OFF -DPython3_EXECUTABLE="$(command -v python)"
	cmake --build "$work/build" --parallel "$(nproc)" --target install
	rm -rf "$work"
}
