#!/bin/bash
# The restartable table under a real arm64 kernel, since QEMU's user mode has no rseq.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/support/machine.sh
. "$top_srcdir/tests/support/machine.sh"
triple=aarch64-linux-gnu
kernel=/usr/lib/debian-installer/images/12/arm64/text/debian-installer/arm64/linux
need $triple-gcc qemu-system-aarch64 cpio
[[ -f $kernel ]] || skip "debian-installer-12-netboot-arm64 is not installed"

programs=(conformance stress faults litmus waiting patience fork footprint stopped storm traps protected tasks fibers)
cc=("$triple-gcc")
build arm64-kernel "${programs[*]/#/check/}" --host=$triple

mkdir -p root/{lib,proc}
cp /usr/$triple/lib/{ld-linux-aarch64.so.1,libc.so.6,libm.so.6,libgcc_s.so.1} "$libdir/libatomic.so.1" root/lib
cp "${programs[@]/#/$top_builddir/check/}" root
compile "$top_srcdir/tests/restartable/init.c" -o root/init
compile "$top_srcdir/tests/restartable/user.c" "$libdir/libatomic.so.1" -o root/user
compile "$top_srcdir"/tests/restartable/{user,vdso}.c -Wl,--wrap=getauxval "$libdir/libatomic.a" -o root/deceived

# boots CPU COMMAND...
boots() {
    printf '%s\n' "ATOMRT_TABLE=restartable /user" "${@:2}" >root/commands
    runs_machine aarch64 "$1" -M virt -smp 2 -kernel $kernel \
        -append 'console=ttyAMA0 quiet panic=-1 ATOMRT_TEST_PERCENT=5 ATOMRT_TEST_DEADLINE=400'
    check "$1: the table is restartable, and can be prepared" grep '^2 writes, restartable, prepared' console
}

# Not the Neoverse N1, whose LDP is atomic while QEMU's is not.
boots cortex-a76 "${programs[@]/#//}" KERNEL={6.18.255,6.19.0,7.0.255,7.1.0}" /deceived"

# The program's line comes just before that of its command.
table_under() {
    grep -B1 "KERNEL=$1 " console | grep "^2 writes, $2"
}
check "Linux 6.18 has the restartable table" table_under 6.18.255 restartable
check "Linux 6.19 has the portable one, and says why" table_under 6.19.0 'portable.*do not always abort'
check "so has Linux 7.0" table_under 7.0.255 portable
check "Linux 7.1 has the restartable one again" table_under 7.1.0 restartable

# Without LSE, and the other table under the same kernel.
boots cortex-a53 /storm /stress "ATOMRT_TABLE=portable /"{stress,waiting,fork}
