#!/bin/bash
# Several copies of the library in one process must share one table.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"

here=$top_srcdir/tests/copies
plugin() {
    compile -fPIC -shared "$here/plugin.c" "$@"
}

echo '{ global: plugin_count; local: *; };' >hide.map
hidden=("-Wl,--version-script=hide.map,-Bsymbolic,--gc-sections" -s)
plugin "$libdir/libatomic.a" "${hidden[@]}" -o a.so
cp a.so b.so
cp a.so c.so
plugin "$libdir/libatomic.so.1" -o shared.so
compile -fPIC -shared "$here/future.c" -o future.so

# A copy under another SONAME, as a Python wheel carries. The new name has the same length.
LC_ALL=C sed 's/libatomic\.so\.1/libwheel9.so.1/g' "$libdir/libatomic.so.1" >libwheel9.so.1
plugin ./libwheel9.so.1 -Wl,-rpath,"$scratch" -o renamed.so

# The harness's own helper calls the library, which a host without a copy must not load.
support=("$here/host.c" "$top_srcdir/tests/support/cases.c" -ffunction-sections "-Wl,--gc-sections" -ldl)
compile "${support[@]}" -o host
compile "${support[@]}" -DOWN_COPY "$here/plugin.c" "$libdir/libatomic.a" -o own
compile "${support[@]}" -DOWN_COPY "$here/plugin.c" "$libdir/libatomic.a" -no-pie -o own-fixed
compile "${support[@]}" -DOWN_COPY "$here/plugin.c" "$libdir/libatomic.so.1" -o own-shared

run() {
    # musl has neither namespaces nor deep binding, and never unloads.
    [[ ${GLIBC:-yes} == yes || $* != *@(deepbind|namespace|unloaded):* ]] || return 0
    check "$*" timeout 120 "$@"
}
run ./host local:./a.so local:./b.so
run ./own self local:./shared.so
run ./own-shared self local:./a.so
run ./host local:./shared.so local:./renamed.so
run ./host deepbind:./renamed.so deepbind:./shared.so
run ./host local:./shared.so namespace:./shared.so fork
run ./host namespace:./a.so local:./b.so fork
run ./host namespace:./shared.so namespace:./shared.so
run ./own-fixed self namespace:./shared.so
run ./host local:./a.so local:./b.so close local:./c.so
run ./host namespace:./a.so local:./b.so close local:./c.so
run ./host local:./a.so close unloaded:./a.so local:./b.so local:./c.so fork
run ./host local:./shared.so local:./a.so close local:./renamed.so
run ./host local:./future.so local:./a.so fork
for _ in 1 2 3 4 5; do
    run ./host both:./a.so,./renamed.so
done
for linker in lld gold; do
    if plugin "$libdir/libatomic.a" "${hidden[@]}" -fuse-ld=$linker -o $linker.so 2>/dev/null; then
        run ./host local:./$linker.so local:./a.so
    fi
done
