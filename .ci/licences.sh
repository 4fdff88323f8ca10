#!/bin/sh
# Usage: licences.sh DIR OS/ARCH...
# Copies to DIR the licences of Go and of each module that is linked into dtnemu on those platforms.
set -eu
out=$1
shift

modules="go $(go env GOROOT)"
for platform; do
	modules="$modules
$(CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/} go list -deps \
		-f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' .)"
done

printf '%s\n' "$modules" | sort -u | while read -r module dir; do
	[ -n "$module" ] || continue
	mkdir -p "$out/$module"
	found=
	for file in "$dir"/*; do
		case ${file##*/} in
		LICEN[CS]E* | [Ll]icen[cs]e* | COPYING*) found=yes ;;
		NOTICE* | PATENTS | THIRD_PARTY_LICENSES) ;;
		*) continue ;;
		esac
		cp -RL "$file" "$out/$module"
	done
	chmod -R u+w "$out/$module" # the module cache is read-only
	# Some distributions keep Go's own licence outside GOROOT.
	if [ -z "$found" ] && [ "$module" = go ]; then
		echo "warning: $dir has no LICENSE; add Go's to $out/go" >&2
	elif [ -z "$found" ]; then
		echo "$module has no licence file in $dir" >&2
		exit 1
	fi
done
