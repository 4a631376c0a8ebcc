#!/bin/bash
# The sanitizers understand the uninstrumented library, with each compiler's runtime.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
tests=$top_srcdir/tests

export {A,M,T}SAN_OPTIONS=exitcode=66:halt_on_error=1:symbolize=0:atexit_sleep_ms=0
# Older runtimes cannot cope with the address randomisation of newer kernels.
run=(setarch -R)
"${run[@]}" true || run=(env)

# builds_with SANITIZER
builds_with() {
    name="${cc[0]##*/}, $1"
    echo 'int main(void) { return 0; }' >empty.c
    if ! { compile "-fsanitize=$1" empty.c -o empty && "${run[@]}" ./empty; } 2>/dev/null; then
        echo "skip: $name: no runtime that works here"
        return 1
    fi
    compile "-fsanitize=$1" "$tests"/{detectors/sanitized,conformance/calls,support/{cases,posix}}.c \
        "$libdir/libatomic.so.1" -o sanitized || exit
}

# The library's user is initialised before the preloaded runtime is.
survives_preloading() {
    local runtime
    runtime=$("${cc[@]}" "-print-file-name=$1")
    [[ -f $runtime ]] || skip "there is no $1"
    compile -fPIC -shared "$tests/instances/plugin.c" "$libdir/libatomic.so.1" -o early.so
    compile empty.c -Wl,--no-as-needed ./early.so -o early
    is_silent "${run[@]}" env LD_PRELOAD="$runtime" ./early
}

try_compiler() {
    if builds_with address; then
        check "$name: bad addresses" "${run[@]}" ./sanitized addresses_are_checked
        check "$name: preloaded" survives_preloading libasan.so
        check "$name: leaks" "${run[@]}" ./sanitized a_leaked_{object,value}_is_found
    fi
    # GCC has none.
    if "${cc[@]}" --version | grep clang >/dev/null && builds_with memory; then
        check "$name: results" "${run[@]}" ./sanitized results_are_initialised
    fi
    if builds_with thread; then
        check "$name: races on the object" "${run[@]}" ./sanitized only_races_with_plain_accesses_are_reported
        check "$name: preloaded" survives_preloading libtsan.so
        compile -fsanitize=thread "$tests/detectors/hand_off.c" "$libdir/libatomic.so.1" -o hand_off
        check "$name: quiet on a hand-off" "${run[@]}" ./hand_off
        check "$name: and on the shared table" on_shared_table "${run[@]}" ./hand_off
        check "$name: reports a race beside it" outputs 66 "Location is global 'shared'" \
            env TSAN_OPTIONS= "${run[@]}" ./hand_off race
    fi
}

try_compiler
if [[ ${cc[0]} != *clang* ]] && command -v clang >/dev/null; then
    cc=(clang "${cc[@]:1}")
    try_compiler
fi
