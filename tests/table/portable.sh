#!/bin/bash
# Where the restartable table is the default, runs the tests that use a table once more on the other.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"

table=$(expected_table)
[[ $table == restartable ]] || skip "the other tests have used the portable table"
export ATOMRT_TABLE=portable
check "ATOMRT_TABLE=portable is obeyed" outputs 0 '^table: +portable' "$bindir/atomrt" info

tests=("$top_builddir"/check/{conformance,stress,faults,litmus,stepping,waiting,patience,fork,footprint}
    "$top_srcdir"/tests/{table/system_calls,instances/instances,instances/patchelf,tools/bench,tools/atomrt,detectors/sanitizers}.sh)
[[ ! -f $top_builddir/check/ck_race ]] || tests+=("$top_builddir/check/ck_race")
for test in "${tests[@]}"; do
    status=0
    if [[ $test == *.sh ]]; then bash "$test"; else "$test"; fi >log 2>&1 || status=$?
    sed -E 's/^(ok|not ok|skip): /&on the portable table, /' log
    ((status == 0 || status == 77)) || failures=$((failures + 1))
done
