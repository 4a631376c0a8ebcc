#!/bin/bash
# Usage: linux.sh TRIPLE
# Builds for one Linux target and tests it under QEMU, on old and new CPU models.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/outside/gcc.sh
. "$top_srcdir/tests/outside/gcc.sh"
# shellcheck source=tests/outside/debian.sh
. "$top_srcdir/tests/outside/debian.sh"
triple=${1:?which target?}
# shellcheck source=tests/abi/one_unit.sh
. "$top_srcdir/tests/abi/one_unit.sh"
# shellcheck source=tests/ports/targets.sh
. "$top_srcdir/tests/ports/targets.sh"
# shellcheck source=tests/ports/special.sh
. "$top_srcdir/tests/ports/special.sh"
# shellcheck source=tests/ports/costs/costs.sh
. "$top_srcdir/tests/ports/costs/costs.sh"
need "${cc[0]}" "qemu-$qemu" "${clangs[@]}" python3
export ZIG_{GLOBAL,LOCAL}_CACHE_DIR="$top_srcdir/build/zig"
tests=$top_srcdir/tests
find_gcc_tests

# The tools and the bus shims are portable C, so one big-endian and one 32-bit target run them for
# the rest. sh4 builds them, since GCC finds it so hard.
bus_tests=()
[[ $triple != @(s390x-linux-gnu|arm-linux-gnueabihf|sh4-*) ]] || bus_tests=(check/{bus_conformance,windows,pcie,axi,axi_declared,noc,noc_shared})
targets="check/conformance check/stress${bus_tests[*]:+ all ${bus_tests[*]}}"
if [[ $qemu == x86_64 ]]; then
    build gcc "$targets"
else
    build "$triple" "$targets" "--host=$triple" "CC=${cc[*]}" "${configure_flags[@]}"
    export QEMU_LD_PREFIX=/usr/$triple
    # Named first, so that this machine's own C library for the target cannot be mixed in.
    target_libraries=:/usr/$triple/lib
    check "the archive" passes_script archive
    [[ ! -f $libdir/libatomic.so.1 ]] || check "exports" passes_script exports
fi
[[ $triple == *-musl ]] ||
    check "atomrt.c has the archive's sources" unit_has_the_sources_of "$libdir/libatomic.a" "${cc[@]}" -O2 "${unit_flags[@]}"
[[ ! ${unit_flags[*]} ]] || check "and names the flags that it needs" outputs 1 "with ${unit_flags[*]}" \
    "${cc[@]}" "${unit_flags[0]}" -I"$top_srcdir"{,/src,/include} -fsyntax-only "$top_srcdir/src/atomrt.c"
[[ $cpus ]] || exit 0
export QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir${target_libraries:-} ATOMRT_TEST_PERCENT=3

link_static() {
    compile -static -no-pie "${static_flags[@]}" -Wl,--fatal-warnings,-u,atomrt_version \
        "$tests/ports/force.c" "$@" "$libdir/libatomic.a" -lm
}

# For programs that read the library's own headers.
link_inside() {
    link_static -I"$top_srcdir/src" "$@" "$support"
}

link_driver() {
    # Debian's assembler adds fences of its own, for an erratum, and they would hide a missing one.
    if [[ $port == mips ]]; then
        local libdir top_builddir
        build "$triple-bare" lib/atomrt/libatomic.a "--host=$triple" "CC=${cc[*]} -Wa,-mno-fix-loongson3-llsc"
    fi
    link_inside "$tests/ports/mapping/driver.c" -Wl,--wrap=atomrt_obstacle_to_restarts "$@"
}

matches_mapping() {
    python3 -B "$tests/ports/mapping/check.py" "$objdump" "$1" "${emulator[@]}"
}

# Rebuilds the table's fast path from a copy in which one fence is gone.
notices_a_missing_fence() {
    mkdir -p broken/table/slots
    sed '/^    port_store_fence();$/d' "$top_srcdir/src/table/slots/announce.h" >broken/table/slots/announce.h
    link_driver -iquote broken "$top_srcdir"/src/table/{portable/uncontended,slots/pinned}.c -o broken/driver
    outputs 1 '^generic store 24 table' matches_mapping broken/driver
}

survives_a_stop_anywhere() {
    python3 -B "$tests/table/stepper.py" ./stopped_integer "${emulator[@]}"
}

matches_restartable_mapping() {
    export ATOMRT_TEST_RESTARTABLE=1
    outputs "${2:-0}" "${3:-^# note: restartable}" matches_mapping "$1"
}

notices_a_missing_fence_in_an_rseq() {
    mkdir -p broken/arch
    cp -r "$top_srcdir/arch/$port" broken/arch
    sed -i '/"dmb ishst/d' "broken/arch/$port/rseq.h"
    link_driver -iquote broken "$top_srcdir"/src/table/restartable/{uncontended,steps}.c -o broken/driver
    matches_restartable_mapping broken/driver 1 '^generic job'
    matches_restartable_mapping broken/driver 1 '^generic store 24'
}

shares_its_table() {
    "qemu-$qemu" ./processes
    on_shared_table "qemu-$qemu" ./conformance every_call_matches_the_model_and_keeps_errno loads_work_on_read_only_memory
    link_static "$tests/shared/user.c" -o user
    on_shared_table outputs 0 '^shared, .*without robust futexes' "qemu-$qemu" ./user
}

detects() {
    "${emulator[@]}" ./mechanisms | tee found
    [[ $(head -n 1 found) == *:"${1:+ }${1//,/ }" ]]
    grep -q "^$widest ${2:0:1}" found
    [[ $2 == table ]] || grep -q "^$((widest - 1)) $([[ $remarks == *@(writes|unwidened)* ]] && echo t || echo w)" found
    # The conformance suite spares read-only memory from a width that is not widened to.
    [[ $remarks == *writes* ]] || "${emulator[@]}" ./mechanisms constant
}

# cross_clang CLANG ARGUMENT...
cross_clang() {
    "$1" "--target=$triple" "${clang_flags[@]}" "${@:2}"
}

caller_flags=(-w -O2 -g0 -fPIC -ffreestanding -I"$tests" -c)

# Each compiler's calls, with as little inlined as it allows, and inline code to race against.
build_callers() {
    local clang flags=("${caller_flags[@]}") without_atomics=()
    [[ $qemu != riscv64 ]] || without_atomics=(-march=rv64imfdc)
    [[ $triple == *-musl ]] || compile "${flags[@]}" -Wno-sync-nand -fno-inline-atomics "$tests/ports/narrow.c" -o narrow-calls.o
    compile "${flags[@]}" -Wno-sync-nand "$tests/ports/narrow.c" -o narrow-gcc.o
    compile "${flags[@]}" "${inline_flags[@]}" "$tests/ports/inline.c" -o first.o
    for clang in "${clangs[@]}"; do
        cross_clang "$clang" "${flags[@]}" "${without_atomics[@]}" "$tests/ports/narrow.c" -o "narrow-$clang.o"
    done
}

# The archive comes before libgcc, so that it gets the __sync calls too.
serves_every_compiler() {
    local caller
    for caller in narrow-*.o; do
        echo "$caller"
        link_static "$caller" -o narrow
        "${emulator[@]}" ./narrow
    done
}

# link_race FLAG...: they are for the second compiler. libgcc comes first, so that GCC's code keeps
# its own __sync helpers.
link_race() {
    local second=(compile "${inline_flags[@]}")
    ((${#clangs[@]} == 0)) || second=(cross_clang "${clangs[-1]}")
    "${second[@]}" "${caller_flags[@]}" "$@" -DSECOND_COMPILER "$tests/ports/inline.c" -o second.o
    local inputs=("$tests/ports/race.c" first.o second.o "$support" -o race)
    if [[ $races_statically == yes ]]; then
        link_static "${inputs[@]}"
    else
        compile "${inputs[@]}" -lgcc "$libdir/libatomic.so.1"
    fi
}

races_against_inline_code() {
    [[ ! $remarks =~ inline=([^ ]+) ]] || link_race "${BASH_REMATCH[1]}"
    "${emulator[@]}" ./race
}

# same_when_built_by CLANG
same_when_built_by() {
    "${emulator[@]}" ./mechanisms >by-gcc
    build "$triple-$1" lib/atomrt/libatomic.so.1 "--host=$triple" "CC=$1 --target=$triple ${clang_flags[*]}"
    export QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir$target_libraries
    passes_script archive
    passes_script exports
    link_static "$tests/ports/mechanisms.c" -o "mechanisms-$1"
    diff by-gcc <("${emulator[@]}" "./mechanisms-$1")
    serves_every_compiler
    link_static "$tests/threads/stress.c" "$support" -o "stress-$1"
    link_race
    for program in "${support%/*}/conformance" "./stress-$1" ./race; do
        "${emulator[@]}" "$program"
    done
}

support=$top_builddir/check/libsupport.a
link_static "$tests/ports/mechanisms.c" -o mechanisms
link_static "$tests/conformance/main.c" "$support" -o conformance
link_static "$tests/threads/stress.c" "$support" -o stress
link_static -I"$top_srcdir/src" "$tests/ports/timeouts.c" -o timeouts
link_static "$tests/table/fork.c" "$support" -o fork
link_static "$tests/shared/processes.c" "$support" -o processes
[[ $cpus != *mapped* ]] || link_driver -o driver
if [[ $cpus == *table* ]]; then
    link_inside "$tests/table/integers.c" -o integers
    link_inside "$tests/table/stopped_integer.c" -o stopped_integer
fi
if [[ $qemu != x86_64 ]]; then
    build_callers
    link_race
    [[ $triple == *-musl ]] || build_gcc_tests "${cc[0]}" "$libdir/libatomic.so.1" gcc-tests "${libatomic_tests[@]}"
fi

while read -r -u 3 cpu features mechanism remarks; do
    emulator=("qemu-$qemu" -cpu "$cpu") name=$cpu folder=$top_builddir/check features=${features#-}
    unset ATOMRT_TEST_FEATURES
    if [[ $remarks == *forced* ]]; then
        export ATOMRT_TEST_FEATURES=$features
        name="$cpu forced to '$features'" folder=.
    fi

    check "$name: features, and $widest bytes are $mechanism" detects "$features" "$mechanism"
    check "$name: conformance" "${emulator[@]}" "$folder/conformance"
    [[ $remarks != *mapped* ]] || check "$name: mapping" matches_mapping ./driver
    [[ $remarks != *mapped* || $widest$mechanism != 16native || $port == loongarch ]] ||
        check "$name: mapping of the restartable table" matches_restartable_mapping ./driver
    [[ $remarks != *counted=* ]] || check "$name: costs" count_calls "${remarks#*counted=}"
    [[ $remarks != *alone* ]] || continue
    if [[ $mechanism == table ]]; then
        check "$name: integers on the table" "${emulator[@]}" ./integers
        check "$name: a writer stopped at each instruction" survives_a_stop_anywhere
    fi
    [[ $races_statically == no ]] || folder=.
    check "$name: stress" "${emulator[@]}" "$folder/stress"
    [[ $remarks != *forced* && $qemu != x86_64 ]] || continue
    check "$name: each compiler's calls" serves_every_compiler
    [[ $remarks == *older* ]] || check "$name: races against inline code" races_against_inline_code
    [[ ! -d gcc-tests ]] || check "$name: GCC's testsuite" run_gcc_tests gcc-tests "${emulator[@]}"
done 3<<<"$cpus"

unset ATOMRT_TEST_FEATURES
check "time-outs" "qemu-$qemu" ./timeouts
check "fork" "qemu-$qemu" ./fork the_child_{mends_a_frozen_write,leaves_shared_memory_to_the_parent,survives_a_write_barrier} \
    an_earlier_child_handler_can_write_the_frozen_object
check "the shared table" shares_its_table
for program in "${bus_tests[@]}"; do
    check "$program" "${emulator[@]}" "$top_builddir/$program"
done
read -r cpu _ <<<"$cpus"
emulator=("qemu-$qemu" -cpu "$cpu")
[[ ! $builder ]] || check "built by $builder: the same mechanisms, and passes the same tests" same_when_built_by "$builder"
check_what_is_special
