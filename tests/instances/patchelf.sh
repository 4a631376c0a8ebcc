#!/bin/bash
# Wheels, conda and Nix edit binaries with patchelf, which moves their notes.
# shellcheck source=tests/instances/hosts.sh
. "$(dirname "$0")/hosts.sh"
need patchelf

# Long enough that even an executable must grow by pages.
path=$scratch$(printf ':/nowhere/%04d' {1..700})

note_address() {
    readelf -SW "$1" | sed -n 's/.*\.note\.atomrt *NOTE *\([0-9a-f]*\).*/\1/p'
}

# edit FILE COPY OPTION...
edit() {
    cp "$1" "$2"
    "$tool" "${@:3}" "$2"
}

# patchelf 0.14 moves notes only if one comes early, as a build ID does. musl-gcc adds none.
hidden_plugin "$libdir/libatomic.a" -Wl,--build-id -o plain.so
plugin "$libdir/libatomic.so.1" -o shared.so
host_with_instance "$libdir/libatomic.a" -o pie
host_with_instance "$libdir/libatomic.a" -no-pie -o fixed
linkers=()
for linker in lld gold; do
    if hidden_plugin "$libdir/libatomic.a" -fuse-ld=$linker -o $linker.so 2>/dev/null; then
        linkers+=("$linker")
    fi
done

# It has the note of release 0.1.0, which leads nowhere once it is moved.
compile -fPIC -shared "$here/future.c" -o stray.so

for tool in $(patchelves); do
    v=$("$tool" --version | cut -d' ' -f2)
    edit "$libdir/libatomic.so.1" "libatomic-0123abcd.so.$v" --set-soname "libatomic-0123abcd.so.$v"
    plugin "./libatomic-0123abcd.so.$v" -Wl,-rpath,"$scratch" -o "wheel-$v.so"
    edit plain.so "once-$v.so" --set-rpath "$scratch"
    edit "once-$v.so" "twice-$v.so" --set-rpath "$path"

    check "patchelf $v moves the note" test "$(note_address plain.so)" != "$(note_address "once-$v.so")"
    run ./host "local:./wheel-$v.so" "local:./once-$v.so" fork
    run ./host "local:./twice-$v.so" local:./shared.so
    run ./host local:./plain.so "local:./wheel-$v.so"
    run ./host "namespace:./wheel-$v.so" "local:./twice-$v.so"
    edit stray.so "stray-$v.so" --set-rpath "$scratch"
    run ./host "local:./stray-$v.so" local:./plain.so "local:./once-$v.so"
    for linker in "${linkers[@]}"; do
        edit "$linker.so" "$linker-$v.so" --set-rpath "$path"
        run ./host "local:./$linker-$v.so" "local:./once-$v.so"
        run ./host "namespace:./$linker-$v.so" local:./plain.so
    done
    for program in pie fixed; do
        edit $program "$program-$v" --set-rpath "$path"
        run "./$program-$v" self "local:./wheel-$v.so"
        run "./$program-$v" self namespace:./plain.so
    done
done
