#!/bin/sh
# Usage: test-platforms.sh DIR SCENARIO [FLAG...]
# Runs a scenario natively, as arm64 under qemu-user and as the Windows binary under Wine, and compares the results.
# It needs an amd64 Linux with Debian's qemu-user, wine, wine64 and binutils.
set -eu
mkdir -p "$1"
dir=$(cd "$1" && pwd)
shift

for tool in qemu-aarch64 wine ld; do
	command -v $tool >/dev/null || { echo "$tool is missing: apt-get install --no-install-recommends qemu-user wine wine64 binutils" >&2; exit 2; }
done
# The flags are those of make build, make check-fused and make dist, which lets Go reuse what they compiled.
CGO_ENABLED=0 go build -ldflags '-s -w' -o "$dir/dtnemu" .
CGO_ENABLED=0 GOARCH=arm64 go build -ldflags '-s -w' -o "$dir/dtnemu-arm64" .
CGO_ENABLED=0 GOOS=windows go build -trimpath -ldflags '-s -w' -o "$dir/dtnemu.exe" .

# A Wine of its own, which asks for no downloads, and ends with this script.
export WINEPREFIX="$dir/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
trap 'wineserver -k 2>/dev/null || true' EXIT

cd "$dir"
# Go's runtime takes its random bytes from a library of Windows 10 that Wine 8 lacks. This one passes the call on to the older function.
[ -d "$WINEPREFIX" ] || wineboot --init 2>wineboot.log
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -e "$library" ]; then
	printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >random.def
	ld -m i386pep --shared --entry 0 -o "$library" random.def
fi

failed=
for platform in native windows arm64; do
	case $platform in
	native) program='env DTNEMU_CONFIG=/dev/null ./dtnemu' ;;
	arm64) program='env DTNEMU_CONFIG=/dev/null qemu-aarch64 ./dtnemu-arm64' ;;
	windows) program='env DTNEMU_CONFIG=NUL wine ./dtnemu.exe' ;;
	esac
	echo "== $platform"
	rm -rf $platform
	$program run "$@" --requests --out $platform >$platform.txt </dev/null
	# The same command again must find its runs, which tries the folder's lock and the replacing of files.
	$program run "$@" --requests --out $platform >/dev/null </dev/null
	# The manifest, the journal and one line of the report name the executable, which differs.
	sed 's|build <code>[0-9a-f]*</code>||' $platform/report.html >$platform.html
	[ $platform != native ] || continue
	if diff -r -q -x experiment.json -x journal.jsonl -x report.html native $platform &&
		cmp native.html $platform.html && cmp native.txt $platform.txt; then
		echo "$platform gives the native tables, charts and report"
	else
		failed="$failed $platform"
	fi
done
[ -z "$failed" ] || { echo "The results differ on:$failed. They are in $dir." >&2; exit 1; }
