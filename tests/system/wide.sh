#!/bin/bash
# The build with --with-table=wide: the table's suites under each protocol, and beside the default.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
export ATOMRT_TEST_PERCENT=25

build gcc all
default_bin=$bindir default_library=$libdir/libatomic.so.1
build wide all --with-table=wide

on_either_table=(check/{conformance,stress,faults,litmus,stepping,waiting,patience,fork,footprint}
    tests/table/system_calls.sh)

on_portable_table() {
    ATOMRT_TABLE=portable passes_tests "${on_either_table[@]}"
}

# On one number of threads, and too briefly to judge speed.
reports_on_scaling() {
    "$top_srcdir/scripts/scaling-report" --threads 2 --rounds 1 --time 1
    mkdir sent
    tar -C sent --strip-components 1 -xf atomrt-scaling-*.tar.gz
    grep '^table: ' sent/machine.txt
    grep -c '<g transform' sent/results.svg | grep -x 6
    python3 - <<'PY'
import json
report = json.load(open("sent/results.json"))
assert [library.get("build") for library in report["libraries"][:3]] == ["default", "wide", None]
papers = {"array": 10000000, "size": 32, "skew": 0.9, "read_percent": 95, "objects": "shared", "check": "ok"}
assert {"default", "wide", "system", "ck_sequence"} <= {
    result["library"] for result in report["results"] if papers.items() <= result.items()
}
PY
    [[ -f $top_srcdir/build/gcc16/lib/libatomic.so.1 ]] || skip "scripts/fetch-gcc16 has not been run"
    grep ',gcc16,ok,' sent/results.csv
}

check "the table's suites" passes_tests "${on_either_table[@]}" tests/{instances/instances,detectors/{sanitizers,valgrind}}.sh \
    check/{stopped,storm,traps,protected,tasks,fibers,processes,kills,format1}
check "and on the portable table" on_portable_table
check "atomrt info shows it" outputs 0 '^build: +wide, so a page' "$bindir/atomrt" info
check "and that it leads a default instance" outputs 0 '^build: +wide' \
    env LD_PRELOAD="$libdir/libatomic.so.1" "$default_bin/atomrt" info
check "or follows one" outputs 0 '^build: +default$' env LD_PRELOAD="$default_library" "$bindir/atomrt" info
check "one command reports on scaling" reports_on_scaling
