# shellcheck shell=bash
# What every script needs: where things are, messages, and work that is done once.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
# shellcheck disable=SC2034 # for the scripts that source this file
cache=${XDG_CACHE_HOME:-$HOME/.cache}/pamo

say() { printf 'pamo: %s\n' "$*" >&2; }

die() {
	say "$@"
	exit 1
}

# digest prints a short hash of its input.
digest() { sha256sum | cut -c1-12; }

# digest_files PATH... hashes the names and contents of files and folders of the checkout.
digest_files() { (cd "$root" && find "$@" -type f -print0 | LC_ALL=C sort -z | xargs -0 sha256sum) | digest; }

# prepend VARIABLE FOLDER... puts the folders that exist at the front of a search path.
prepend() {
	local name=$1 folder
	for folder in "${@:2}"; do
		[[ -d $folder && :${!name:-}: != *:"$folder":* ]] || continue
		export "$name=$folder${!name:+:${!name}}"
	done
}

# logged LOG COMMAND... runs a command or function, and shows its output only if it fails.
logged() {
	local log=$1 status
	# Under `||` or `if`, bash would ignore errexit inside the function.
	set +e
	(
		set -e
		"${@:2}"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	if ((status != 0)); then
		tail -n 60 "$log" >&2
		die "failed; the whole output is in $log"
	fi
}

# once FOLDER VERSION WHAT COMMAND... runs the command unless it has already filled the folder for this version.
# Concurrent callers wait for the first, and work that was interrupted is done again.
once() {
	local folder=$1 version=$2 what=$3
	[[ $(cat "$folder/.done" 2>/dev/null) != "$version" ]] || return 0
	mkdir -p "$folder"
	(
		flock 9
		[[ $(cat "$folder/.done" 2>/dev/null) != "$version" ]] || exit 0
		say "$what"
		logged "$folder.log" "${@:4}" 9>&-
		echo "$version" >"$folder/.done"
	) 9>"$folder.lock"
}

# usage prints the comment at the top of the running script, and exits.
usage() {
	sed -n '2,/^set /s/^# \?//p' "$0" >&2
	exit 2
}
