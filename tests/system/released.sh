#!/bin/bash
# Usage: released.sh COMMIT
# An earlier release, built from history: its programs run on today's library, and its instances
# share a table with today's.
# shellcheck source=tests/instances/hosts.sh
. "$(dirname "$0")/../instances/hosts.sh"
need git patchelf gdb
export ATOMRT_TEST_PERCENT=10
release=${1:?which commit?}
first_release=e09012e

git -C "$top_srcdir" cat-file -e "$release^{commit}" 2>/dev/null || skip "there is no history with $release"
programs=(conformance stress faults litmus)
build_release() {
    mkdir source
    git -C "$top_srcdir" archive "$release" | tar -C source -x
    cd source
    autoreconf -fi
    ./configure --prefix="$scratch/old" --without-cuda CFLAGS=-O1
    make -j2 install "${programs[@]/#/check/}"
}
check_or_stop "$release builds" build_release
old=$scratch/old/lib/atomrt

# on_today FOLDER PROGRAM...
on_today() {
    export LD_LIBRARY_PATH=$1
    [[ $(LD_TRACE_LOADED_OBJECTS=1 "$2") == *"=> $1/libatomic.so.1"* ]]
    LD_BIND_NOW=1 "${@:2}"
}

bus_example_runs() {
    local flags
    read -ra flags < <(PKG_CONFIG_PATH=old/lib/pkgconfig pkg-config --cflags --libs atomrt-bus)
    cc -fno-inline-atomics -pthread source/examples/doorbell.c "${flags[@]}" -Wl,--enable-new-dtags -o doorbell
    on_today "$libdir/bus" ./doorbell
}

# Callers allocate the public structs. The debugging information has every size and offset.
layouts_in() {
    printf '#include <atomrt/%s.h>\n' models pcie_path |
        cc -g -fno-eliminate-unused-debug-types -I"$1" -c -x c - -o layouts.o
    grep -ho '^struct atomrt_[a-z_]* {' old/include/atomrt/*.h | sed 's|^|ptype /o |; s| {||' >layouts.gdb
    gdb -nx -batch -x layouts.gdb layouts.o
}

structs_keep_their_layout() {
    layouts_in old/include >old-layouts
    (($(grep -c 'total size' old-layouts) > 20))
    layouts_in "$top_srcdir/include" | diff old-layouts -
}

installs_every_released_path() {
    make -C "$top_builddir" install DESTDIR="$scratch/new"
    local prefix
    prefix=$(sed -n 's/^prefix = //p' "$top_builddir/Makefile")
    (cd old && find . | sort) >old-paths
    (cd "new$prefix" && find . | sort) | prints_no . comm -23 old-paths -
}

for program in "${programs[@]}"; do
    check "its $program test passes on today's library" on_today "$libdir" "source/check/$program"
done
check "its example runs on today's library" outputs 0 ' 0 failed audits' on_today "$libdir" source/bin/ledger
check "its bus example runs on today's library" bus_example_runs
check "its sources compile against today's headers" \
    find source/examples -name '*.c' -exec cc -fsyntax-only -Wall -Werror -I"$top_srcdir/include" {} +
check "its structs keep their layout" structs_keep_their_layout
check "every path that it installed is still installed" installs_every_released_path

if [[ $release == "$first_release" ]]; then
    with_harness -I"$top_srcdir/src" "$top_srcdir/tests/table/stepping.c" "$old/libatomic.so.1" -o stepping
    check "the test of the rule about reuse fails on it" outputs 1 'failed: .*REUSED' \
        env LD_LIBRARY_PATH="$old" ./stepping nothing_touches_the_object_once_its_value_shows
fi

export LD_LIBRARY_PATH=$libdir
hidden_plugin "$old/libatomic.a" -o old.so
hidden_plugin "$libdir/libatomic.a" -o new.so
renamed "$old/libatomic.so.1" libwheel1.so.1
plugin ./libwheel1.so.1 -Wl,-rpath,"$scratch" -o old-shared.so
plugin "$libdir/libatomic.so.1" -o new-shared.so
host_with_instance "$old/libatomic.a" -o old-program
host_with_instance "$old/libatomic.a" -static -o old-static 2>/dev/null
host_with_instance "$libdir/libatomic.a" -o new-program
for first in old old-shared; do
    for second in new new-shared; do
        run ./host local:./$first.so local:./$second.so fork
        run ./host local:./$second.so local:./$first.so fork
    done
done
run ./host namespace:./old.so local:./new.so
run ./host namespace:./new.so local:./old.so
run ./host local:./new-shared.so local:./old.so close local:./new.so
run ./old-program self local:./new-shared.so
run ./old-static self local:./new-shared.so
run ./new-program self local:./old-shared.so

check "as the leader it does not say how it was built" outputs 0 '^build: +unknown' \
    env LD_PRELOAD=./old.so "$bindir/atomrt" info

# An old instance follows a leader that shares. As the leader it cannot, and the new one says so.
check "it follows a leader that shares" on_shared_table ./host local:./new.so local:./old.so fork
check "as the leader it stops a request to share" outputs 127 'an older release leads' \
    on_shared_table ./host local:./old.so local:./new.so

for tool in $(patchelves); do
    v=$("$tool" --version | cut -d' ' -f2)
    cp new.so "edited-$v.so"
    "$tool" --set-rpath "$scratch" "edited-$v.so"
    run ./host local:./old-shared.so "local:./edited-$v.so"
    run ./old-program self "local:./edited-$v.so"
    # Loaded first, the old instance is initialised last.
    run env LD_PRELOAD="./old.so ./edited-$v.so" ./host local:./old.so "local:./edited-$v.so"
done
