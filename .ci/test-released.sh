#!/bin/sh
# Usage: test-released.sh [CHECKOUT [COMMIT...]]
# Vets and tests the frozen programs of the released commits against a checkout, by default this one.
# If one fails, mend dtnemu: its users cannot be asked to edit theirs. A new release adds a folder, and its sums:
#   cd emulator/testdata/released && find COMMIT -type f | LC_ALL=C sort | xargs sha256sum >COMMIT.sha256
set -eu
frozen=$(cd "$(dirname "$0")/../emulator/testdata/released" && pwd)
checkout=$(cd "${1:-$frozen/../../..}" && pwd)
[ $# -eq 0 ] || shift
[ $# -gt 0 ] || set -- $(cd "$frozen" && ls -d -- */ | tr -d /)

module=$(mktemp -d)
trap 'rm -rf "$module"' EXIT

for commit; do
	if ! (cd "$frozen" && find "$commit" -type f | LC_ALL=C sort | xargs sha256sum | diff "$commit.sha256" - >&2); then
		echo "The programs of $commit are frozen, but these files were edited, added or removed." >&2
		exit 1
	fi
	cp -R "$frozen/$commit" "$module"
done

# A module of their own sees only what a user's would. It has the checkout's requirements, so it never needs an edit.
cp "$checkout/go.mod" "$checkout/go.sum" "$module"
cd "$module"
dtnemu=$(go list -m)
go mod edit -module example.com/released -require "$dtnemu@v0.0.0" -replace "$dtnemu=$checkout"
# With this set, a transcript would be rewritten and not compared.
unset UPDATE_TRANSCRIPTS
go vet ./...
go test -count 1 ./...
