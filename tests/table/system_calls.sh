#!/bin/bash
# Neither loading the library nor an uncontended operation makes a system call.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need strace
strace -o /dev/null true || skip "strace cannot trace here"

compile "$top_srcdir/tests/table/quiet.c" -DNO_CALLS -o bare
compile "$top_srcdir/tests/table/quiet.c" "$libdir/libatomic.a" -o user

adds_none() {
    strace -o without ./bare
    strace -o with ./user
    diff <(cut -d'(' -f1 without) <(cut -d'(' -f1 with)
}

check "the library adds no system call" adds_none
