#!/bin/bash
# The shared table on mipsel under Debian's own kernel, since QEMU's user mode has no robust futexes.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/support/machine.sh
. "$top_srcdir/tests/support/machine.sh"
# shellcheck source=tests/outside/debian.sh
. "$top_srcdir/tests/outside/debian.sh"
triple=mipsel-linux-gnu
need $triple-gcc-12 qemu-system-mipsel cpio
unpack_packages mipsel linux-image-4kc-malta,busybox-static,squid

programs=(processes kills format1 conformance stress)
cc=("$triple-gcc-12")
build malta "${programs[*]/#/check/} bin/atomrt lib/atomrt/trace/libatomic.so.1" --host=$triple "CC=${cc[*]}"

mv root/boot/vmlinuz-* kernel
# The machine has only 256 MiB in which to unpack its files.
mv root debian
mkdir -p root/{opt/{bin,lib/atomrt/trace},busybox,dev,etc,proc,run,tmp,var}
(cd debian && cp -a --parents bin/busybox lib/ld.so.1 {,usr/}lib/$triple/*.so.* usr/{sbin,lib,share}/squid ../root)
cp "${programs[@]/#/$top_builddir/check/}" "$bindir/atomrt" "$top_srcdir/tests/shared/squid.sh" root/opt/bin
cp "$libdir/libatomic.so.1" root/opt/lib/atomrt
cp "$libdir/trace/libatomic.so.1" root/opt/lib/atomrt/trace
ln -s /run root/var/run
printf '%s\n' root:x:0:0::/: nobody:x:65534:65534::/: >root/etc/passwd
cat >root/init <<'SH'
#!/bin/busybox sh
/bin/busybox --install -s /busybox
export PATH=/busybox:/opt/bin LD_LIBRARY_PATH=/opt/lib/atomrt
mount -t proc proc /proc
mount -t devtmpfs dev /dev
mkdir /dev/shm
mount -t tmpfs shm /dev/shm
chmod 1777 /tmp /run
run() {
    if "$@"; then echo "ok: $*"; else echo "not ok: $*"; fi
}
run processes
run kills
run format1
run atomrt run --share conformance
run atomrt run --share stress
run unshare -n sh -c 'ip link set lo up && su -p -s /busybox/sh nobody -c "sh /opt/bin/squid.sh"'
echo all commands have run
reboot -f
SH
chmod +x root/init

# With two CPUs, QEMU 7.2's guest keeps stalling for 27 seconds, which is one lap of its timer.
runs_machine mipsel 34Kf -M malta -smp "${MALTA_CPUS:-1}" -vga none -kernel kernel \
    -append 'console=ttyS0 quiet panic=-1 ATOMRT_TEST_PERCENT=20 ATOMRT_TEST_DEADLINE=400'
