#!/bin/bash
# ThreadSanitizer understands the uninstrumented library.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"

compile -fsanitize=thread "$top_srcdir/tests/detectors/hand_off.c" "$libdir/libatomic.so.1" -o hand_off ||
    skip "no ThreadSanitizer runtime"
# Older runtimes cannot cope with the address randomisation of newer kernels.
run=(setarch -R)
"${run[@]}" true || run=(env)
check "quiet on a hand-off" "${run[@]}" ./hand_off
check "reports a race beside it" outputs 66 "Location is global 'shared'" "${run[@]}" ./hand_off race
