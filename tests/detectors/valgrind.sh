#!/bin/bash
# Valgrind's tools stay quiet on correct programs and still report real bugs.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need valgrind

# Older Valgrind cannot read the DWARF 5 that Clang writes.
strip -g "$libdir/libatomic.so.1" -o libatomic.so.1
for program in hand_off padding; do
    compile -gdwarf-4 "$top_srcdir/tests/detectors/$program.c" ./libatomic.so.1 -o $program
done
export LD_LIBRARY_PATH=$scratch
grind=(valgrind -q --error-exitcode=9)

for tool in helgrind drd; do
    check "$tool is quiet on a hand-off" "${grind[@]}" --tool=$tool ./hand_off
    check "and on the shared table" on_shared_table "${grind[@]}" --tool=$tool ./hand_off
    check "$tool reports a race beside it" outputs 9 'Possible data race|Conflicting' "${grind[@]}" --tool=$tool ./hand_off race
done
check "memcheck is quiet on padding and widened accesses" "${grind[@]}" ./padding
check "memcheck reports an overrun" outputs 9 Unaddressable "${grind[@]}" ./padding overrun
