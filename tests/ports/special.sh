# shellcheck shell=bash disable=SC2154
# The checks of linux.sh that concern one target alone.

inside_flags=()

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
            -c "$source" -o rv32/object.o
    done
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

# Sets code and zeros, as `size` counts them. Code includes symbols and unwind tables.
read_sizes() {
    read -r code _ zeros _ < <(size "$libdir/libatomic.so.1" | tail -n 1)
    echo "# note: $code bytes of code, $zeros of zeros"
}

is_small() {
    read_sizes
    ((code <= 80 * 1024))
}

# works_as NAME CONFIGURE ARGUMENT...: another build, in which the widest integer is on the table.
works_as() {
    local program
    build "$triple-$1" lib/atomrt/libatomic.so.1 "--host=$triple" "CC=${cc[*]}" "${@:2}"
    link_static "$tests/conformance/main.c" "$support" -o "conformance-$1"
    link_inside "${inside_flags[@]}" "$tests/table/integers.c" -o "integers-$1"
    link_static "$tests/threads/stress.c" "$support" -o "stress-$1"
    for program in conformance stress integers; do
        "${emulator[@]}" "./$program-$1"
    done
}

has_a_small_table() {
    inside_flags=(-DATOMRT_TABLE_SMALL)
    works_as small --with-table=small
    is_small
    ((zeros < 32 * 1024))
}

has_a_wide_table() {
    inside_flags=(-DATOMRT_TABLE_WIDE)
    works_as wide --with-table=wide
    link_inside "${inside_flags[@]}" "$tests/table/footprint.c" -o footprint-wide
    "${emulator[@]}" ./footprint-wide an_array_is_spread_over_the_slots
}

# MIPS32r1 gets the generic port. The recipe for OpenWrt is tried on r2.
overrules_mips16() {
    works_as mips16 "CFLAGS=-Os -mips32 -mips16 -minterlink-mips16"
    prints_no MIPS16 readelf -W --syms "$libdir/libatomic.so.1"
}

# Only such a build asks whether the CPU has cmpxchg8b.
serves_a_486() {
    cc+=(-march=i486)
    # On this machine, since after a signal QEMU 7.2 gives a thread another's thread pointer.
    local emulator=(env ATOMRT_TEST_FEATURES=)
    works_as 486
    emulator=(qemu-i386 -cpu "pentium2,vendor=AuthenticAMD")
    link_static "$tests/ports/mechanisms.c" -o mechanisms
    detects cmpxchg8b native
    emulator[2]+=,-cx8
    detects "" table
}

# Release 0.9.0 updates an integer by a generic load and compare-and-swap. Either instance may lead.
counts_with_an_old_instance() {
    git -C "$top_srcdir" cat-file -e 'b34f904^{commit}' 2>/dev/null || skip "there is no history with b34f904"
    mkdir old
    git -C "$top_srcdir" archive b34f904 | tar -C old -x
    (cd old && autoreconf -fi && ./configure "--host=$triple" "CC=${cc[*]}" CFLAGS=-O1 && make -j2 lib/atomrt/libatomic.so.1)
    compile "$tests/instances/integers.c" "$top_srcdir"/tests/support/{cases,posix}.c -ffunction-sections -Wl,--gc-sections -o two-instances
    "${emulator[@]}" ./two-instances {old/lib/atomrt,"$libdir"}/libatomic.so.1
    "${emulator[@]}" ./two-instances {"$libdir",old/lib/atomrt}/libatomic.so.1
}

# uses_extensions NAME...: GCC 12 has none of them. The inline code lacks them, and must mix.
uses_extensions() {
    local names=$* emulator=(qemu-riscv64 -cpu max) program
    build "$triple-${names// /-}" "lib/atomrt/libatomic.so.1 bin/atomrt" "--host=$triple" \
        "CC=clang-22 --target=$triple -march=rv64gc_${names// /_}"
    export QEMU_SET_ENV=LD_LIBRARY_PATH=$libdir$target_libraries
    outputs 0 "^features: $names\$" "${emulator[@]}" "$bindir/atomrt" info
    link_static "$tests/ports/mechanisms.c" -o mechanisms
    detects "$names" table
    link_driver -o driver
    matches_mapping ./driver
    for program in "${support%/*}"/{conformance,stress} ./race; do
        "${emulator[@]}" "$program"
    done
}

opens_format_1() {
    link_static "$tests/shared/format1.c" "$support" -o format1
    "${emulator[@]}" ./format1 a_stored_table_opens_whole a_new_table_has_this_format
}

check_what_is_special() {
    [[ $triple != @(mipsel-*|powerpc-*|*-gnueabi) ]] || check "at most 80 KiB of code" is_small
    case $triple in
    aarch64-*)
        check "built with BTI" has_bti
        check "the mapping test notices a missing fence" notices_a_missing_fence
        check "and one in a restartable sequence" notices_a_missing_fence_in_an_rseq
        ;;
    arm-linux-gnueabi)
        check "AddressSanitizer" serves_address_sanitizer
        check "Debian's openssl and db_bench" runs_debians_programs armel
        ;;
    riscv64-*)
        check "the same source compiles for RV32 with glibc" builds_for_rv32
        check "built for Zabha and Zacas" uses_extensions zabha zacas
        check "built for Zacas alone" uses_extensions zacas
        ;;
    loongarch64-*) check "a table that the generic port made still opens" opens_format_1 ;;
    i686-*) check "a build for the 486" serves_a_486 ;;
    powerpc-*)
        check "the small table" has_a_small_table
        check "the wide table" has_a_wide_table
        ;;
    mipsel-*)
        check "atomrt info finds a program's imports" info_finds_imports
        check "-mips16 is overruled" overrules_mips16
        check "integers mix with an instance of release 0.9.0" counts_with_an_old_instance
        check "Debian's openssl and db_bench" runs_debians_programs mipsel
        ;;
    mips64el-*) check "atomrt info finds a program's imports" info_finds_imports ;;
    sparc64-*) check "SPARC v8 is refused" refuses -m32 -mcpu=v8 -mno-v8plus ;;
    m68k-*)
        check "ColdFire is refused" refuses -mcpu=5475
        check "no futex is misaligned" futexes_are_aligned
        ;;
    esac
}
