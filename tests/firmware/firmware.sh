#!/bin/bash
# Usage: firmware.sh CORE
# Builds the freestanding library for one core, by configure and as one file, and boots it in QEMU.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/abi/self_calls.sh
. "$top_srcdir/tests/abi/self_calls.sh"
# shellcheck source=tests/abi/one_unit.sh
. "$top_srcdir/tests/abi/one_unit.sh"
# shellcheck source=tests/firmware/cores.sh
. "$top_srcdir/tests/firmware/cores.sh"
use_core "${1:?which core?}"

build "$core" "install DESTDIR=$scratch" "--host=$triple" "CC=${cc[*]}" "CFLAGS=${flags[*]}"
library=usr/local/lib/atomrt/libatomic.a
conformance=("$here/conformance.c" "$top_srcdir"/tests/conformance/{conformance,calls}.c)
# Clang has no such flag.
only_calls=(-fno-inline-atomics)
[[ ${cc[0]} != clang* ]] || only_calls=()

has_the_whole_abi() {
    diff <(sed -n '/_16@/d; s/@.*//p' "$top_srcdir/tests/abi/symbols.txt" | sort) \
        <("$triple-readelf" -W --syms "$1" |
            awk '$7 != "UND" && $5 ~ /GLOBAL|WEAK/ && $6 == "DEFAULT" { print $8 }' |
            grep -Ev '^(__atomic_(test_and_set|clear)|atomrt_((enter|leave)_critical|cannot_mask))$' | sort)
}

# stands_alone ARCHIVE [FILE...]
stands_alone() {
    cross -nostdlib -Wl,-e,0,--whole-archive "$1" -Wl,--no-whole-archive "${@:2}" -lgcc -o whole
    prints_no 'init_array|ctors' "$triple-readelf" -S "$1"
}

# flash_of ENTRY ARGUMENT...: prints the bytes that are linked for it, and fails if any are in RAM.
flash_of() {
    local code data bss
    cross -nostdlib "-Wl,--gc-sections,-e,$1,-u,$1" "${@:2}" -lgcc -o small
    read -r code data bss _ < <("$triple-size" small | tail -n 1)
    echo "$code"
    # The linker counts its own padding as RAM.
    ((data + bss < 4))
}

is_small() {
    local code
    code=$(flash_of start "$here/small.c" "$1")
    echo "# note: $code bytes of code"
    ((code <= flash_limit))
}

masks_briefly() {
    image costs "$here/costs.c" $library
    emulate costs -singlestep -d in_asm,exec,nochain -D trace
    "$triple-nm" -S costs >symbols
    python3 "$here/costs.py" symbols trace
    echo "# note: linked alone, they take $(flash_of __atomic_fetch_add_4 $library) and $(flash_of __atomic_fetch_add_8 $library) bytes"
}

on_the_bus() {
    stands_alone usr/local/lib/atomrt/bus/libatomic.a "${rest_of_libgcc[@]}"
    outputs 0 'everything arrived' boot bus -fno-inline-atomics -Wl,--gc-sections "$here/bus.c" \
        usr/local/lib/atomrt/bus/lib{atomic,atomrt-models}.a
}

# works WORDS ARGUMENT...: conformance, and then interrupts.
works() {
    image conformance "${conformance[@]}" "${@:2}"
    outputs 0 "words are $1" emulate conformance
    outputs 0 'was kept' boot interrupts "$here/interrupts.c" "${@:2}"
}

# as_one_file WORDS FLAG...: for the library and the program alike.
as_one_file() {
    "$top_srcdir/scripts/amalgamate" >atomrt.c
    "${cc[@]}" "${flags[@]}" "${hosted_headers[@]}" -Werror "${@:2}" -c atomrt.c
    works "$1" "${@:2}" atomrt.o
}

without_exclusives() {
    unit plain.o -DATOMRT_NO_EXCLUSIVES
    if [[ $core == xtensa-* ]]; then
        prints_no '\bs32c1i\b' llvm-objdump-22 --mattr=+s32c1i,+density,+interrupt -d plain.o
    else
        prints_no '\b(ldrex|strex|lr\.w|sc\.w|amo)' "$triple-objdump" -d plain.o
    fi
    works masked "${only_calls[@]}" plain.o
}

encodes_as_llvm_does() {
    printf '%s\n' 's32c1i a'{2,9,15}', a'{3,12}', 0' {r,w}'sr a'{2,11}', scompare1' >sample.s
    "$triple-as" --no-transform "$here/s32c1i.s" sample.s -o ours.o
    llvm-mc-22 -triple xtensa -mattr=+s32c1i -filetype=obj sample.s -o theirs.o
    "$triple-objcopy" -O binary -j .text ours.o
    "$triple-objcopy" -O binary -j .text theirs.o
    test -s ours.o && cmp ours.o theirs.o
}

# These have no C library here, and so no hosted <stdint.h>.
hosted_headers=()
[[ $core == @(cortex-*|avr) ]] || hosted_headers=(-ffreestanding)

[[ $core != xtensa-* ]] || check "the tests' assembler macros are right" encodes_as_llvm_does
check "has the whole ABI" has_the_whole_abi $library
check "needs no C library and no constructor" stands_alone $library
check "no function calls itself or an atomic libcall" makes_no_atomic_call $library
check "four calls take at most $flash_limit bytes" is_small $library
check "an add masks for at most 1.5 times as long as it must" masks_briefly
[[ $core == avr || ! ${only_calls[*]} ]] || check "the bus build stands alone and works" on_the_bus
check "conformance, and interrupts lose no update" works $words $library
[[ ! ${only_calls[*]} ]] ||
    check "the same through calls alone" outputs 0 'was kept' boot calls "${only_calls[@]}" "$here/interrupts.c" $library

unit external.o -DATOMRT_SECTION=external
check "with an external pair" works $words "$here/own_pair.c" external.o
check "without masking, updates are lost" \
    outputs 1 'were lost' boot unmasked -DWITHOUT_MASKING "$here"/{interrupts,own_pair}.c external.o
if [[ $core == avr ]]; then
    check "a pair clashes with the default" \
        outputs 1 'multiple definition of .atomrt_enter_critical' image clash "$here"/{costs,own_pair}.c $library
    in_simavr() {
        image "$1" "${@:2}" $library
        until_verdict simavr -m atmega2560 -f 16000000 "$1"
    }
    check "simavr agrees on conformance" outputs 0 'words are masked' in_simavr conformance.elf "${conformance[@]}"
    check "and on interrupts" outputs 0 'was kept' in_simavr interrupts.elf "$here/interrupts.c"
else
    check "a pair replaces the default" works $words "$here/own_pair.c" $library
    check "for every call" outputs 1 'were lost' boot unmasked -DWITHOUT_MASKING "$here"/{interrupts,own_pair}.c $library
fi
[[ $words == masked ]] || check "without exclusives" without_exclusives

check "atomrt.c has the archive's sources" unit_has_the_sources_of $library cross
check "as one file" as_one_file $words
check "with the whole ABI" has_the_whole_abi atomrt.o
check "unoptimised" as_one_file $words -O0
