#!/bin/bash
# x32 under Debian's own kernel, since QEMU's user mode and most other kernels do not run it.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/support/machine.sh
. "$top_srcdir/tests/support/machine.sh"
# shellcheck source=tests/abi/one_unit.sh
. "$top_srcdir/tests/abi/one_unit.sh"
triple=x86_64-linux-gnux32 tests=$top_srcdir/tests
kernel=/usr/lib/debian-installer/images/12/amd64/text/debian-installer/amd64/linux
need $triple-gcc-12 clang-22 qemu-system-x86_64 cpio
[[ -f $kernel ]] || skip "debian-installer-12-netboot-amd64 is not installed"

programs=(conformance stress faults fork format1)
cc=("$triple-gcc-12")
build $triple "all ${programs[*]/#/check/}" --host=$triple "CC=${cc[*]}" --disable-bus
check "the archive" passes_script archive
check "exports" passes_script exports
check "atomrt.c has the archive's sources" unit_has_the_sources_of "$libdir/libatomic.a" "${cc[@]}" -O2

has_the_kernels_timespec() {
    printf '%s\n' '#include "os/linux/kernel.c"' '#include <linux/time_types.h>' \
        '_Static_assert(sizeof(kernel_time[2]) == sizeof(struct __kernel_old_timespec), "");' >x32.c
    compile -I"$top_srcdir/src" -fsyntax-only x32.c
}
check "time-outs have the kernel's layout" has_the_kernels_timespec

mkdir -p root/{libx32,proc,dev/shm}
cp /usr/$triple/lib/{ld-linux-x32.so.2,libc.so.6,libm.so.6,libgcc_s.so.1} "$libdir/libatomic.so.1" root/libx32
cp "${programs[@]/#/$top_builddir/check/}" root
support=$top_builddir/check/libsupport.a
compile "$tests/restartable/init.c" -o root/init
compile "$tests/ports/mechanisms.c" "$libdir/libatomic.so.1" -o root/mechanisms
compile -I"$top_srcdir/src" "$tests/ports/timeouts.c" "$libdir/libatomic.a" -o root/timeouts
compile -mcx16 -c "$tests/ports/inline.c" -o first.o
clang-22 --target=$triple -O2 -mcx16 -ffreestanding -nostdlibinc -I"$tests" -DSECOND_COMPILER -c "$tests/ports/inline.c" -o second.o
compile "$tests/ports/race.c" first.o second.o "$support" "$libdir/libatomic.so.1" -o root/race

# boots CPU FEATURES MECHANISM COMMAND...: the features and the mechanism of 16 bytes are patterns.
boots() {
    printf '%s\n' /mechanisms "${@:4}" >root/commands
    runs_machine x86_64 "$1" -accel tcg -smp 2 -kernel $kernel \
        -append 'console=ttyS0 quiet panic=-1 syscall.x32=y LD_LIBRARY_PATH=/libx32 ATOMRT_TEST_PERCENT=3 ATOMRT_TEST_DEADLINE=400'
    check "$1: features" grep -aE "x32:$2\$" console
    check "$1: 16 bytes are $3" grep "^16 ${3:0:1}" console
    check "$1: nothing is widened to them" grep '^15 t' console
}

boots Nehalem ' cmpxchg16b atomic-misaligned-moves' native /race /timeouts "${programs[@]/#//}"
# QEMU 7.2's vector moves are not atomic between threads.
boots EPYC ' cmpxchg16b atomic-vector-moves avx2' native /conformance "/mechanisms constant"
boots qemu64,-cx16 '' table /conformance /stress "/mechanisms constant"
