#!/bin/bash
# The shell tests' helpers do not pass what could not run.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"

# rejects COMMAND...: without the help of `fails`, which is under test.
rejects() {
    ! "$@"
}

reads_a_substitution() {
    fails grep fault <(false)
}

# reports LINES COMMAND...
reports() {
    [[ $(check it "${@:2}") == "$1" ]]
}

check "fails accepts a plain no" fails false
check "but not a missing program" rejects fails ./missing
check "nor a grep without its file" rejects fails grep fault missing
check "nor one that reads a substitution" rejects reads_a_substitution
check "prints_no accepts clean output" prints_no fault echo fine
check "but not a match" rejects prints_no fault echo fault
check "nor a tool that fails" rejects prints_no fault false
check "neither does prints_only" rejects prints_only fine false
check "nor is_silent" rejects is_silent false
check "a check that cannot run is a skip" reports 'skip: it: why' skip why
check "a skip inside a passing check is passed on" reports $'ok: it\nskip: it: a case' echo 'skip: a case'
