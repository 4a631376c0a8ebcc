# shellcheck shell=bash disable=SC2154
# Part of windows.sh: instances in one process share one table. instances/host.c describes the arguments.

plugin() {
    link_plainly -shared -static-libgcc -s "$tests/instances/plugin.c" "$@"
}

host() {
    compile -idirafter "$tests/windows" "$tests/instances/host.c" "${harness[@]}" "$@" -s
}

echo 'EXPORTS plugin_count' >hide.def
plugin "$archive" hide.def -Wl,--gc-sections -o a.dll
cp a.dll b.dll
cp a.dll c.dll
# This one exports all that it has, the archive's functions included.
plugin "$archive" -o open.dll
plugin "$imports" -o shared.dll
cp "$dll" renamed-1.dll
plugin renamed-1.dll -o renamed.dll
LC_ALL=C sed -i 's/libatomic-1\.dll/libwheel9-1.dll/g' renamed.dll renamed-1.dll
mv renamed-1.dll libwheel9-1.dll
"$triple-strip" libwheel9-1.dll
mingw_clang clang-22 -fuse-ld=lld -L"$(dirname "$mingw_dll")" -static-libgcc -shared -s -Wl,--gc-sections \
    "$tests/instances/plugin.c" "$archive" hide.def -o lld.dll

# The harness's own helper calls the library, which a host without an instance must not load.
echo 'void unused(void) __asm__("__atomic_load"), also(void) __asm__("__atomic_compare_exchange"); void unused(void) {} void also(void) {}' >none.c
host none.c -o host.exe
host -DOWN_INSTANCE "$tests/instances/plugin.c" "$archive" -o own.exe
host -DOWN_INSTANCE "$tests/instances/plugin.c" "$imports" -o own-shared.exe
host -DOWN_INSTANCE "$tests/instances/plugin.c" "$archive" -Wl,--gc-sections -o own-collected.exe

while read -r -u 3 -a command; do
    check "${command[*]}" on_wine "${command[@]}"
done 3<<'LIST'
host.exe local:a.dll local:b.dll
host.exe local:shared.dll local:a.dll
host.exe local:a.dll local:shared.dll
host.exe local:shared.dll local:renamed.dll
host.exe local:open.dll local:lld.dll
host.exe local:lld.dll local:shared.dll
own.exe self local:shared.dll
own.exe self local:a.dll
own-collected.exe self local:open.dll
own-shared.exe self local:a.dll
host.exe local:a.dll close unloaded:a.dll local:b.dll local:c.dll
host.exe local:shared.dll close unloaded:libatomic-1.dll local:a.dll local:b.dll
host.exe local:a.dll local:b.dll close loaded:a.dll local:c.dll
host.exe local:shared.dll local:a.dll close local:b.dll
host.exe local:a.dll local:b.dll drop unloaded:b.dll local:c.dll
host.exe local:a.dll local:b.dll local:c.dll close close unloaded:b.dll local:shared.dll
own.exe self local:a.dll drop unloaded:a.dll local:b.dll
host.exe both:a.dll,renamed.dll
host.exe both:b.dll,shared.dll
LIST
