#!/usr/bin/env bash
# Runs once, as the only shard, so that merge can render every format from the one run.
set -euo pipefail
mkdir -p "$REPORTS"
shard=$(mktemp)
trap 'rm -f "$shard"' EXIT

eval "set -- $ARGUMENTS"
flags=(--shard 1/1 --format json --output "$shard")
[ -z "$BASELINE" ] || flags+=(--baseline "$BASELINE")

# Status 1 is a verdict, which the last line passes on. Any other is an error.
judged() { "$@" || [ $? = 1 ]; }
judged ldverify "$COMMAND" "${flags[@]}" "$@"
judged ldverify merge "$shard" --format json --output "$REPORTS/report.json"
judged ldverify merge "$shard" --format junit --output "$REPORTS/junit.xml"
judged ldverify merge "$shard" --format html --output "$REPORTS/report.html"
judged ldverify merge "$shard" --format markdown >>"$GITHUB_STEP_SUMMARY"
ldverify merge "$shard"
