#!/bin/sh
# Runs the papers' scenarios on the user's traces, for `make reproduce`.
# Usage: reproduce.sh DTNEMU TRACES RESULTS PATTERN [FLAG]...
dtnemu=$1 traces=$2 results=$3 pattern=$4
shift 4

case $traces in "~/"*) traces=$HOME/${traces#"~/"} ;; esac # not every shell expands TRACES=~/...
if [ ! -d "$traces" ]; then
	echo "${traces:+$traces is not a folder. }Usage: make reproduce TRACES=DIR" >&2
	echo "DIR holds files whose names start with infocom05, infocom06, mit and cambridge. docs/traces.md says where to get them." >&2
	exit 2
fi

passed=0 failed='' lacking='' skipped=0
for file in "$(dirname "$0")"/papers/$pattern.yaml; do
	if [ ! -f "$file" ]; then
		echo "No scenario in scenarios/papers matches '$pattern'." >&2
		exit 2
	fi
	name=$(basename "$file" .yaml)
	trace=${name##*-}
	found=$(find "$traces/" -mindepth 1 -maxdepth 1 -iname "$trace*" | sort)
	case $(printf %s "$found" | grep -c '') in
	1)
		echo "== $name, on $found"
		"$dtnemu" run "papers/$name" --trace "$found" --out "$results/$name" --reuse "$results" "$@"
		case $? in
		0) passed=$((passed + 1)) ;;
		130) exit 130 ;;
		*) failed="$failed $name" ;;
		esac
		continue
		;;
	0) problem="No file in $traces has a name that starts with '$trace'. $("$dtnemu" run "papers/$name" 2>&1)" ;;
	*) problem="Several files in $traces have a name that starts with '$trace'; keep one:
$found" ;;
	esac
	skipped=$((skipped + 1))
	case "$lacking " in
	*" $trace "*) ;;
	*) lacking="$lacking $trace" && echo "$problem" >&2 ;;
	esac
done

echo "Scenarios that passed: $passed. Their results are in $results."
[ -z "$failed" ] || echo "Failed:$failed" >&2
[ -z "$lacking" ] || echo "Scenarios not run: $skipped, for want of:$lacking. See docs/traces.md." >&2
[ -z "$failed$lacking" ]
