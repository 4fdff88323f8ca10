#!/bin/sh
# Runs the papers' scenarios on the user's traces and writes their verdicts, for `make reproduce`.
# Usage: reproduce.sh DTNEMU TRACES RESULTS PAGES PATTERNS [FLAG]...
dtnemu=$1 traces=$2 results=$3 pages=$4 patterns=$5
shift 5

case $traces in "~/"*) traces=$HOME/${traces#"~/"} ;; esac # not every shell expands TRACES=~/...
if [ ! -d "$traces" ]; then
	echo "${traces:+$traces is not a folder. }Usage: make reproduce TRACES=DIR" >&2
	echo "DIR holds files whose names start with infocom05, infocom06, mit and cambridge. docs/traces.md says where to get them." >&2
	exit 2
fi

# A paper's name stands for all its scenarios.
here=$(dirname "$0") names=''
set -f
for pattern in ${patterns:-*}; do
	found=$(find "$here/papers" -maxdepth 1 \( -name "$pattern.yaml" -o -name "$pattern-*.yaml" \) -exec basename {} .yaml \; | sort)
	if [ -z "$found" ]; then
		echo "No scenario in scenarios/papers matches '$pattern'." >&2
		exit 2
	fi
	names="$names $found"
done

passed=0 failed='' lacking='' skipped=0
for name in $names; do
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

if [ "$passed" -gt 0 ] || [ -n "$failed" ]; then
	"$dtnemu" verdicts "$results" --out "$pages" --manual "$here/../docs" || failed="$failed verdicts"
fi
echo "Scenarios that passed: $passed. Their results are in $results."
[ -z "$failed" ] || echo "Failed:$failed" >&2
[ -z "$lacking" ] || echo "Scenarios not run: $skipped, for want of:$lacking. See docs/traces.md." >&2
[ -z "$failed$lacking" ]
