# shellcheck shell=bash disable=SC2154
# The checks of linux.sh that concern one target alone.

has_bti() {
    readelf -n "$libdir/libatomic.so.1" | grep 'feature: BTI'
}

# This machine has no RV32 C library, but glibc's RISC-V headers serve both widths.
builds_for_rv32() {
    local source
    mkdir -p rv32/gnu
    touch rv32/gnu/stubs-ilp32d.h
    for source in "$top_srcdir"/src/{abi,core,detectors,os/elf,os/linux,table,table/*}/*.c; do
        [[ $source == */nvptx_library.c ]] && continue
        compile -march=rv32gc -mabi=ilp32d -Wall -Wextra -Werror -Irv32 -I"$top_srcdir/src" \
            -I"$top_srcdir/arch/riscv" -c "$source" -o rv32/object.o
    done
}

# musl gives RV32's 64-bit futex call the old call's name.
times_out_on_rv32_with_musl() {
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

# refuses FLAG...: configure says why the CPU cannot be served.
refuses() {
    outputs 1 'no compare-and-swap instruction' "$top_srcdir/configure" "--host=$triple" "CC=${cc[*]} $*"
}

# MIPS has no relocations for a program's imports.
info_finds_imports() {
    outputs 0 '^  __atomic_fetch_add_4$' env LD_LIBRARY_PATH="$libdir" "$top_srcdir/build/gcc/bin/atomrt" info ./race
}

# Every wait in these is on a futex of the library's or of libc's.
futexes_are_aligned() {
    QEMU_STRACE=1 "qemu-$qemu" ./stress loads_are_never_torn 2>calls
    grep -q futex calls
    fails grep 'errno=22' calls
}

check_what_is_special() {
    case $triple in
    aarch64-*)
        check "built with BTI" has_bti
        check "the mapping test notices a missing fence" notices_a_missing_fence
        check "and one in a sequence" notices_a_missing_fence_in_a_sequence
        ;;
    arm-linux-gnueabi) check "AddressSanitizer" serves_address_sanitizer ;;
    riscv64-*)
        check "the same source compiles for RV32" builds_for_rv32
        check "time-outs on RV32 with musl" times_out_on_rv32_with_musl
        ;;
    x86_64-*) check "time-outs on x32" has_the_kernels_timespec_on_x32 ;;
    mips*) check "atomrt info finds a program's imports" info_finds_imports ;;
    sparc64-*) check "SPARC v8 is refused" refuses -m32 -mcpu=v8 -mno-v8plus ;;
    m68k-*)
        check "ColdFire is refused" refuses -mcpu=5475
        check "no futex is misaligned" futexes_are_aligned
        ;;
    esac
}
