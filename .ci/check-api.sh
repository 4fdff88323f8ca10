#!/bin/sh
# Usage: check-api.sh APIDIFF COMMIT
# Fails if the working tree has a change to the commit's exported names that apidiff calls incompatible.
set -eu
apidiff=$1
released=$2
module=$(go list -m)
old=$(dirname "$apidiff")/$released.api

if [ ! -s "$old" ]; then
	# A shallow clone lacks the commit.
	git cat-file -e "$released^{commit}" 2>/dev/null || git fetch --quiet origin "$released"
	tree=$(mktemp -d)
	trap 'rm -rf "$tree"' EXIT
	git archive "$released" | tar -x -C "$tree"
	(cd "$tree" && "$apidiff" -m -w api "$module")
	mv "$tree/api" "$old"
fi

# apidiff exits with 0 whatever it finds. It leaves out internal packages.
if ! breaks=$("$apidiff" -m -incompatible "$old" "$module" 2>"$old.log"); then
	cat "$old.log" >&2
	exit 1
fi
if [ -n "$breaks" ]; then
	printf 'These changes break programs written against %s:\n%s\n' "$released" "$breaks" >&2
	exit 1
fi
echo "the exported names are compatible with $released"
