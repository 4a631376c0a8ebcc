#!/bin/bash
# Several instances of the library in one process must share one table.
# shellcheck source=tests/instances/hosts.sh
. "${top_srcdir:?}/tests/instances/hosts.sh"

hidden_plugin "$libdir/libatomic.a" -o a.so
cp a.so b.so
cp a.so c.so
plugin "$libdir/libatomic.so.1" -o shared.so
compile -fPIC -shared "$here/future.c" -o future.so
renamed "$libdir/libatomic.so.1" libwheel9.so.1
plugin ./libwheel9.so.1 -Wl,-rpath,"$scratch" -o renamed.so

host_with_instance "$libdir/libatomic.a" -o own
host_with_instance "$libdir/libatomic.a" -no-pie -o own-fixed
host_with_instance "$libdir/libatomic.so.1" -o own-shared

run ./host local:./a.so local:./b.so
run ./own self local:./shared.so
run ./own-shared self local:./a.so
run ./host local:./shared.so local:./renamed.so
run ./host deepbind:./renamed.so deepbind:./shared.so
run ./host local:./shared.so namespace:./shared.so fork
run ./host namespace:./a.so local:./b.so fork
run ./host namespace:./shared.so namespace:./shared.so
run ./own-fixed self namespace:./shared.so
run ./host local:./a.so local:./b.so close loaded:./a.so local:./c.so
run ./host namespace:./a.so local:./b.so close local:./c.so
run ./host local:./a.so close unloaded:./a.so local:./b.so local:./c.so fork
run ./host local:./shared.so local:./a.so close local:./renamed.so
run ./host local:./a.so local:./b.so drop unloaded:./b.so local:./c.so fork
run ./host local:./future.so local:./a.so fork
for _ in 1 2 3 4 5; do
    run ./host both:./a.so,./renamed.so
done
for linker in lld gold; do
    if hidden_plugin "$libdir/libatomic.a" -fuse-ld=$linker -o $linker.so 2>/dev/null; then
        run ./host local:./$linker.so local:./a.so
    fi
done

[[ ${GLIBC:-yes} == yes ]] || exit 0
run ./host local:./shared.so close unloaded:libatomic.so.1 local:./a.so local:./b.so fork
# The POSIX layer gives no fork handlers to an instance that is alone and could be unloaded.
[[ ${SYSTEM:-linux} == posix ]] || run ./host local:./a.so local:./a.so fork

with_harness "$here/forking.c" -o forking
for when in during racing restarting; do
    run ./forking $when ./a.so ./shared.so
    run ./forking $when ./a.so
    run ./forking $when ./shared.so
done

[[ ${SYSTEM:-linux} == linux ]] || exit 0
for kind in static static-pie; do
    if host_with_instance "$libdir/libatomic.a" -$kind -o $kind 2>/dev/null; then
        run ./$kind self local:./shared.so fork
        run ./$kind self local:./a.so local:./b.so
    fi
done

compile -fPIC -shared "$here/audit.c" "$libdir/libatomic.so.1" -DACCEPTS=0 -o declines.so
compile -fPIC -shared "$here/audit.c" "$libdir/libatomic.so.1" -DACCEPTS=1 -o accepts.so
for modules in ./declines.so ./accepts.so ./accepts.so:./declines.so; do
    run env LD_AUDIT=$modules ./own-shared self local:./a.so fork
done
