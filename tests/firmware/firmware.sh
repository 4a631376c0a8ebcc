#!/bin/bash
# Usage: firmware.sh CORE
# Builds and installs the freestanding library for one core, and boots it in QEMU.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/abi/self_calls.sh
. "$top_srcdir/tests/abi/self_calls.sh"
core=${1:?which core?}
here=$top_srcdir/tests/firmware

case $core in
cortex-m0) machine=microbit words=masked ;;
cortex-m3) machine=mps2-an385 words=native ;;
rv32i) words=masked ;;
rv32imac) words=native ;;
*) echo "unknown core $core" && exit 2 ;;
esac
if [[ $core == cortex-* ]]; then
    triple=arm-none-eabi flags=(-Os "-mcpu=$core" -mthumb) board=cortex_m.c flash=0 ram=0x20000000
    emulator=(qemu-system-arm -M "$machine" -semihosting)
else
    triple=riscv64-unknown-elf flags=(-Os "-march=$core" -mabi=ilp32) board=riscv_virt.c
    flash=0x80000000 ram=0x80100000 emulator=(qemu-system-riscv32 -M virt -bios none)
fi
need "$triple-gcc" "${emulator[0]}"

build "$core" "install DESTDIR=$scratch" "--host=$triple" "CFLAGS=${flags[*]}"
library=usr/local/lib/atomrt/libatomic.a

link() {
    "$triple-gcc" "${flags[@]}" -std=gnu11 -Wall -Wextra -Werror -ffreestanding -nostdlib \
        -I"$top_srcdir/tests" -Iusr/local/include "$@" -lgcc
}

# boot IMAGE SOURCE...: counting instructions makes every run the same.
boot() {
    local image=$1
    shift
    link -Wl,--defsym=flash_start=$flash,--defsym=ram_start=$ram -T "$here/firmware.ld" \
        "$here/runtime.c" "$here/$board" "$@" $library -o "$image"
    timeout 120 "${emulator[@]}" -nographic -monitor none -icount shift=6 -kernel "$image" </dev/null
}

has_the_whole_abi() {
    diff <(sed -n '/_16@/d; s/@.*//p' "$top_srcdir/tests/abi/symbols.txt" | sort) \
        <("$triple-readelf" -W --syms $library |
            awk '$7 != "UND" && $5 ~ /GLOBAL|WEAK/ && $6 == "DEFAULT" { print $8 }' |
            grep -Ev '^(__atomic_(test_and_set|clear)|atomrt_(enter|leave)_critical)$' | sort)
}

stands_alone() {
    link -Wl,-e,0,--whole-archive $library -Wl,--no-whole-archive -o whole
    prints_no 'init_array|ctors' "$triple-readelf" -S $library
}

is_small() {
    local code data bss
    link -Wl,--gc-sections,-e,start "$here/small.c" $library -o small
    read -r code data bss _ < <("$triple-size" small | tail -n 1)
    echo "# note: $code bytes of code, $((data + bss)) of RAM"
    # The linker counts its own padding as RAM.
    ((code < 1024 && data + bss < 4))
}

check "has the whole ABI" has_the_whole_abi
check "needs no C library and no constructor" stands_alone
check "no function calls itself or an atomic libcall" makes_no_atomic_call $library
check "four calls take under 1 KiB" is_small
on_the_bus() {
    library=usr/local/lib/atomrt/bus/libatomic.a
    stands_alone
    outputs 0 'everything arrived' boot bus -fno-inline-atomics -Wl,--gc-sections "$here/bus.c" \
        usr/local/lib/atomrt/bus/libatomrt-models.a
}

check "the bus build stands alone and works" on_the_bus
check "conformance" outputs 0 "words are $words" boot conformance -O2 "$here/conformance.c" \
    "$top_srcdir"/tests/conformance/{conformance,calls}.c
check "interrupts lose no update" outputs 0 'was kept' boot masked "$here/interrupts.c"
check "the same through calls alone" outputs 0 'was kept' boot calls -fno-inline-atomics "$here/interrupts.c"
check "without masking they do" outputs 1 'were lost' boot unmasked -DWITHOUT_MASKING "$here/interrupts.c"
