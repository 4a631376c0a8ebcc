#!/bin/bash
# Usage: linux.sh TRIPLE
# Builds for one Linux target and tests it under QEMU, on old and new CPU models.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/outside/gcc.sh
. "$top_srcdir/tests/outside/gcc.sh"
triple=${1:?which target?}

# A row of `cpus` is: QEMU's model, the features that detection must find on it, the mechanism of
# the widest integer, and remarks. "forced" means that the features are imposed instead, "writes"
# that the widest load does, "mapped" that the row is held against the mapping table, and "alone"
# that QEMU does not make its instructions atomic between threads.
cc=("$triple-gcc") clang_flags=()
case $triple in
x86_64-linux-gnu)
    port=x86 qemu=x86_64
    cpus="qemu64,-cx16 - table mapped
    Nehalem cmpxchg16b,atomic-misaligned-moves native writes mapped
    Dhyana cmpxchg16b,avx2 native writes
    EPYC cmpxchg16b,atomic-vector-moves,avx2 native alone mapped
    Haswell cmpxchg16b,atomic-vector-moves,atomic-misaligned-moves,avx2 native alone"
    ;;
i686-linux-gnu)
    port=x86 qemu=i386
    cpus="pentium2,vendor=AuthenticAMD cmpxchg8b native mapped
    pentium2,vendor=AuthenticAMD - table forced
    pentium2,vendor=AuthenticAMD,-cx8 - table alone
    max,vendor=AuthenticAMD cmpxchg8b,atomic-vector-moves,avx2 native alone
    max,vendor=AuthenticAMD,-avx cmpxchg8b native"
    ;;
aarch64-linux-gnu)
    port=aarch64 qemu=aarch64 clang_flags=(-mno-outline-atomics)
    cpus="cortex-a53 - native writes mapped
    max,pauth-impdef=on lse native writes mapped
    max,pauth-impdef=on lse,lse2 native forced alone mapped
    cortex-a53 lse2 native forced alone"
    ;;
arm-linux-gnueabihf)
    port=arm qemu=arm
    cpus="cortex-a8 - native mapped
    max - native"
    ;;
arm-linux-gnueabi)
    port=arm qemu=arm
    cpus="arm926 kernel-cmpxchg64,vfp native writes mapped
    arm926 vfp table forced
    arm1176 exclusives,vfp native mapped
    cortex-a15 exclusives,dmb,vfp native mapped"
    ;;
riscv64-linux-gnu)
    port=riscv qemu=riscv64
    cpus="sifive-u54 - table mapped
    rv64 - table"
    ;;
s390x-linux-gnu)
    port=generic qemu=s390x
    cpus="qemu,vx=off,vxeh=off - native
    max - native"
    ;;
powerpc64le-linux-gnu)
    # QEMU 7.2 never lets stqcx. succeed, in any program, so 16 bytes run on the table here.
    port=generic qemu=ppc64le cc+=(-mno-quad-memory-atomic)
    cpus="power8 - table
    power10 - table"
    ;;
*) echo "unknown target $triple" && exit 2 ;;
esac
need "$triple-gcc" "qemu-$qemu" clang python3
find_gcc_tests

# The tools and the bus shims are portable C, so one big-endian and one 32-bit target stand for the rest.
bus_tests=()
[[ $triple != @(s390x-linux-gnu|arm-linux-gnueabihf) ]] || bus_tests=(check/{bus_conformance,windows,pcie,axi,noc})
targets="check/conformance check/stress${bus_tests[*]:+ all ${bus_tests[*]}}"
if [[ $qemu == x86_64 ]]; then
    build gcc "$targets"
else
    build "$triple" "$targets" "--host=$triple" "CC=${cc[*]}"
    export QEMU_LD_PREFIX=/usr/$triple
    # Named first, so that this machine's own C library for the target cannot be mixed in.
    target_libraries=:/usr/$triple/lib
    check "exports" env top_srcdir="$top_srcdir" top_builddir="$top_builddir" CC="$triple-gcc" \
        bash "$top_srcdir/tests/abi/exports.sh"
fi
export QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir${target_libraries:-} ATOMRT_TEST_PERCENT=3
tests=$top_srcdir/tests

link_static() {
    compile -static -no-pie -Wl,--fatal-warnings,-u,atomrt_version "$tests/ports/force.c" "$@" "$libdir/libatomic.a" -lm
}

link_driver() {
    link_static -I"$top_srcdir/src" -I"$top_srcdir/arch/$port" "$tests/ports/mapping/driver.c" \
        "$top_builddir/check/libsupport.a" -Wl,--wrap=atomrt_obstacle_to_restarts "$@"
}

matches_mapping() {
    python3 -B "$tests/ports/mapping/check.py" "$triple-objdump" "$1" "${emulator[@]}"
}

# Rebuilds the table's fast path from a copy in which one fence is gone.
notices_a_missing_fence() {
    mkdir -p broken/table/portable
    sed '/^    port_store_fence();$/d' "$top_srcdir/src/table/portable/announce.h" >broken/table/portable/announce.h
    link_driver -iquote broken "$top_srcdir"/src/table/portable/{uncontended,any_write}.c -o broken/driver
    outputs 1 '^generic store 24 table' matches_mapping broken/driver
}

matches_restartable_mapping() {
    export ATOMRT_TEST_RESTARTABLE=1
    outputs "${2:-0}" "${3:-^# note: restartable}" matches_mapping "$1"
}

notices_a_missing_fence_in_a_sequence() {
    mkdir -p broken
    cp -r "$top_srcdir/arch/$port" broken/port
    sed -i '/"dmb ishst/d' broken/port/sequences.h
    link_driver -iquote broken/port "$top_srcdir"/src/table/restartable/{uncontended,job}.c -o broken/driver
    matches_restartable_mapping broken/driver 1 '^generic job'
    matches_restartable_mapping broken/driver 1 '^generic store 24'
}

detects() {
    "${emulator[@]}" ./mechanisms | tee found
    [[ $(head -n 1 found) == *:"${1:+ }${1//,/ }" ]]
    grep -q "^$widest ${2:0:1}" found
    # The conformance suite spares read-only memory from a width that is not widened to.
    [[ $2 == table || $port == generic ]] || grep -q "^$((widest - 1)) $([[ $remarks == *writes* ]] && echo t || echo w)" found
}

has_bti() {
    readelf -n "$libdir/libatomic.so.1" | grep 'feature: BTI'
    fails grep __aarch64_ <("$triple-nm" "$libdir/libatomic.a")
}

# This machine has no RV32 C library, but glibc's RISC-V headers serve both widths.
builds_for_rv32() {
    local source
    mkdir -p rv32/gnu
    touch rv32/gnu/stubs-ilp32d.h
    for source in "$top_srcdir"/src/{abi,core,detectors,os/linux,table,table/*}/*.c; do
        [[ $source == */nvptx_library.c ]] && continue
        compile -march=rv32gc -mabi=ilp32d -Wall -Wextra -Werror -Irv32 -I"$top_srcdir/src" \
            -I"$top_srcdir/arch/riscv" -c "$source" -o rv32/object.o
    done
}

# musl gives RV32's 64-bit futex call the old call's name.
times_out_on_rv32_with_musl() {
    export ZIG_{GLOBAL,LOCAL}_CACHE_DIR="$top_srcdir/build/zig"
    python3 -m ziglang cc -target riscv32-linux-musl -O2 -D_GNU_SOURCE -I"$top_srcdir/src" \
        "$tests/ports/timeouts.c" "$top_srcdir/src/os/linux/kernel.c" -o rv32-musl
    qemu-riscv32 ./rv32-musl
}

# Neither QEMU nor most kernels run x32 programs, so this asks the kernel's headers.
has_the_kernels_timespec_on_x32() {
    printf '%s\n' '#include "os/linux/kernel.c"' '#include <linux/time_types.h>' \
        '_Static_assert(sizeof(kernel_time[2]) == sizeof(struct __kernel_old_timespec), "");' >x32.c
    compile -mx32 -isystem /usr/x86_64-linux-gnux32/include -I"$top_srcdir/src" -fsyntax-only x32.c
}

# On ARMv5 the sanitizer's runtime itself calls the library, for words in poisoned memory.
serves_address_sanitizer() {
    compile -fsanitize=address "$tests/detectors/padding.c" "$libdir/libatomic.so.1" -o padding
    export ASAN_OPTIONS=detect_leaks=0:symbolize=0
    qemu-arm ./padding
    outputs 1 'heap-buffer-overflow' qemu-arm ./padding overrun
}

widest=16
[[ $qemu == @(arm|i386) ]] && widest=8
link_static "$tests/ports/mechanisms.c" -o mechanisms
link_static "$tests/conformance/main.c" "$top_builddir/check/libsupport.a" -o conformance
link_static "$tests/threads/stress.c" "$top_builddir/check/libsupport.a" -o stress
link_static -I"$top_srcdir/src" "$tests/ports/timeouts.c" -o timeouts
link_static "$tests/table/fork.c" "$top_builddir/check/libsupport.a" -o fork
[[ $port == generic ]] || link_driver -o driver
if [[ $qemu != x86_64 ]]; then
    clang "--target=$triple" -w -O2 -fPIC -ffreestanding "${clang_flags[@]}" -I"$tests" \
        -c "$tests/ports/inline.c" -o clang.o
    # libgcc comes first, so that GCC's code keeps its own __sync helpers.
    compile "$tests"/ports/{race,inline}.c clang.o "$top_builddir/check/libsupport.a" -lgcc \
        "$libdir/libatomic.so.1" -o race
    build_gcc_tests "$triple-gcc" "$libdir/libatomic.so.1" gcc-tests "${libatomic_tests[@]}"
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
    [[ $remarks != *mapped* || $widest$mechanism != 16native ]] ||
        check "$name: mapping of the restartable table" matches_restartable_mapping ./driver
    [[ $remarks != *alone* ]] || continue
    check "$name: stress" "${emulator[@]}" "$folder/stress"
    [[ $remarks != *forced* && $qemu != x86_64 ]] || continue
    check "$name: races against inline code" "${emulator[@]}" ./race
    check "$name: GCC's testsuite" run_gcc_tests gcc-tests "${emulator[@]}"
done 3<<<"$cpus"

unset ATOMRT_TEST_FEATURES
check "time-outs" "qemu-$qemu" ./timeouts
check "fork" "qemu-$qemu" ./fork the_child_{mends_a_frozen_write,leaves_shared_memory_to_the_parent,survives_a_write_barrier} \
    an_earlier_child_handler_can_write_the_frozen_object
for program in "${bus_tests[@]}"; do
    check "$program" "${emulator[@]}" "$top_builddir/$program"
done
[[ $triple != arm-linux-gnueabi ]] || check "AddressSanitizer" serves_address_sanitizer
case $qemu in
aarch64)
    check "built with BTI and without outline atomics" has_bti
    check "the mapping test notices a missing fence" notices_a_missing_fence
    check "and one in a sequence" notices_a_missing_fence_in_a_sequence
    ;;
riscv64)
    check "the same source compiles for RV32" builds_for_rv32
    check "time-outs on RV32 with musl" times_out_on_rv32_with_musl
    ;;
x86_64) check "time-outs on x32" has_the_kernels_timespec_on_x32 ;;
esac
