#!/bin/bash
# Other people's code on this library: GCC's tests and an unmodified Debian program.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/outside/gcc.sh
. "$top_srcdir/tests/outside/gcc.sh"
need gcc iitii
find_gcc_tests

build_and_run() {
    build_gcc_tests gcc "$libdir/libatomic.so.1" "$@"
    run_gcc_tests "$1" "$bindir/atomrt" run
}

iitii_runs_on_atomrt() {
    LD_DEBUG=bindings LD_DEBUG_OUTPUT=$scratch/bindings "$bindir/atomrt" run \
        iitii -T "$scratch/intervals" -s 1000000 -M 100000 -t 2
    grep -h "iitii .* to $(realpath "$libdir")/libatomic.so.1 .*__atomic_.*_16" "$scratch"/bindings.*
}

check "GCC's libatomic testsuite" build_and_run libatomic "${libatomic_tests[@]}"
check "the run tests of gcc.dg/atomic" build_and_run c11 "${c11_tests[@]}"
check "the witness rejects GCC's library" fails env -u LD_LIBRARY_PATH libatomic/atomic-op-1.test
check "iitii makes its 16-byte calls into atomrt" iitii_runs_on_atomrt
