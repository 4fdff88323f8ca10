#!/bin/sh
# Usage: check-fused.sh [PACKAGE...]
# Fails where the compiler would fuse a multiplication and an addition, which it does on some processors only.
set -eu
[ $# -gt 0 ] || set -- ./...

# arm64 fuses in the most places. The flag makes the compiler name each.
fused() {
	out=$(CGO_ENABLED=0 GOOS=linux GOARCH=arm64 go build -o /dev/null -gcflags=-d=fmahash=vy "$@" 2>&1) || {
		printf '%s\n' "$out" >&2
		return 1
	}
	printf '%s\n' "$out" | sed -n 's/^fmahash triggered \(.*\) [01]*$/\1/p' | sort -u
}

# The flag is no promise of Go's, so see that it still works.
probe=$(mktemp -d)
trap 'rm -rf "$probe"' EXIT
echo 'package probe; func F(a, b, c float64) float64 { return a*b + c }' >"$probe/probe.go"
if [ -z "$(fused "$probe/probe.go")" ]; then
	echo "this version of Go does not report fused operations" >&2
	exit 1
fi

places=$(fused "$@")
if [ -n "$places" ]; then
	printf '%s\n' "$places" >&2
	echo "These sums differ between processors. Convert the product in each, as in float64(a*b) + c." >&2
	echo "The product may come from an earlier line or a called function, and x/2 and rand's Float64 are products too." >&2
	exit 1
fi
echo "no multiplication is fused with an addition"
