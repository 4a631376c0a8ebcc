# shellcheck shell=bash disable=SC2034,SC2154
# How to build for each core, and boot it.

here=$top_srcdir/tests/firmware
source_paths=(-I"$top_srcdir"{,/src,/include})

# use_core CORE [MACHINE]. `words` says what serves 4 bytes, and `flash_limit` is for small.c.
use_core() {
    core=$1 words=masked link_flags=(-nostdlib -T "$here/firmware.ld") runtime=("$here/runtime.c")
    rest_of_libgcc=()
    case $core in
    cortex-*)
        triple=arm-none-eabi cc=("$triple-gcc") flags=("-mcpu=$core" -mthumb) board=cortex_m.c
        flash=0 ram=0x20000000 flash_limit=454 machine=microbit
        [[ $core == cortex-m0* ]] || words=native flash_limit=696 machine=mps2-an385
        machine=${2:-$machine}
        [[ $machine != mps2-an521 ]] || flash=0x10000000 ram=0x30000000
        emulator=(qemu-system-arm -M "$machine" -semihosting-config "enable=on,userspace=on" -kernel)
        ;;
    rv32i | rv32imac)
        triple=riscv64-unknown-elf cc=("$triple-gcc") flags=("-march=$core" -mabi=ilp32) board=riscv_virt.c
        flash=0x80000000 ram=0x80100000 flash_limit=904
        [[ $core == rv32i ]] || words=native flash_limit=774
        emulator=(qemu-system-riscv32 -M virt -bios none -kernel)
        ;;
    lx106 | xtensa-s32c1i)
        triple=xtensa-lx106-elf cc=("$triple-gcc") flags=(-mtext-section-literals) board=xtensa_sim.c
        rest_of_libgcc=("$here/division.c")
        flash=0x50000000 ram=0x60100000 flash_limit=600 machine=lx106
        # Debian's GCC knows only the lx106. Clang calls it to assemble and to link, and
        # it would put the literals that follow one of Clang's jump tables in the wrong section.
        if [[ $core != lx106 ]]; then
            cc=(clang-22 "--target=$triple") words=native flash_limit=1200 machine=de212
            flags=(-fno-integrated-as -fno-jump-tables "-Wa,$here/s32c1i.s" -Qunused-arguments)
            for feature in s32c1i density; do
                flags+=(-Xclang -target-feature -Xclang "+$feature")
            done
        fi
        emulator=(qemu-system-xtensa -M sim -cpu "$machine" -semihosting -kernel)
        ;;
    avr)
        triple=avr cc=(avr-gcc) flags=(-mmcu=atmega2560) board=atmega.c flash_limit=400
        link_flags=("-Wl,--wrap=main") runtime=() emulator=(qemu-system-avr -M mega2560 -bios)
        ;;
    *) echo "unknown core $core" && exit 2 ;;
    esac
    flags+=(-Os)
    [[ $core == avr ]] || link_flags+=("-Wl,--defsym=flash_start=$flash,--defsym=ram_start=$ram")
    need "${cc[0]}" "$triple-gcc" "${emulator[0]}"
}

cross() {
    "${cc[@]}" "${flags[@]}" -std=gnu11 -Wall -Wextra -Werror -Wno-atomic-alignment -ffreestanding \
        -I"$top_srcdir/tests" -I"$top_srcdir/include" "$@"
}

# unit OBJECT FLAG...: the library, from its one source file.
unit() {
    cross "${source_paths[@]}" -Wshadow -Wmissing-prototypes "${@:2}" -c "$top_srcdir/src/atomrt.c" -o "$1"
}

# image IMAGE ARGUMENT...
image() {
    cross "${link_flags[@]}" "${runtime[@]}" "$here/$board" "${@:2}" "${rest_of_libgcc[@]}" -lgcc -o "$1"
}

# until_verdict COMMAND...: an AVR cannot end its emulator, and prints the status instead.
until_verdict() {
    local line status=3
    exec 4< <(exec timeout "${FIRMWARE_DEADLINE:-120}" "$@" 2>&1 </dev/null)
    while ((status == 3)) && read -r -u 4 line; do
        echo "$line"
        [[ ! $line =~ status\ ([01]) ]] || status=${BASH_REMATCH[1]}
    done
    kill $! 2>/dev/null || true
    return "$status"
}

# emulate IMAGE [OPTION...]
emulate() {
    local command=("${emulator[@]}" "$@" -nographic -monitor none)
    if [[ $core == avr ]]; then until_verdict "${command[@]}"; else timeout "${FIRMWARE_DEADLINE:-120}" "${command[@]}" </dev/null; fi
}

# boot IMAGE ARGUMENT...: counting instructions makes every run the same. QEMU's AVR timers cannot,
# so there each instruction is made a point at which an interrupt may come.
boot() {
    image "$@" || return
    if [[ $core == avr ]]; then emulate "$1" -singlestep; else emulate "$1" -icount shift=6; fi
}
