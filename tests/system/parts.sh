#!/bin/bash
# configure's --disable options and its other layout: each installs its own parts, and they work.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need ccache cmake pkg-config
unset LD_LIBRARY_PATH
# The builds differ only in what they link, so they share their objects.
export CCACHE_DIR=$scratch/cache ATOMRT_TEST_PERCENT=1

cp "$top_srcdir"/tests/system/user/* .

# install_as NAME OPTION...: into a folder of its own, and lists the files in `installed`.
install_as() {
    layout=$1
    prefix=$scratch/$layout
    build "$layout" all CC=/usr/lib/ccache/gcc CFLAGS=-O1 "${@:2}"
    make -C "$top_builddir" install prefix="$prefix" >/dev/null
    (cd "$prefix" && find . ! -type d) >installed
}

# installs PATTERN OTHER: some file matches PATTERN, and none OTHER.
installs() {
    grep -E "$1" installed
    fails grep -E "$2" installed
    prints_no . find "$prefix" -xtype l
}

serves_a_program() {
    local flags
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs atomrt)
    "${cc[@]}" user.c "${flags[@]}" -o user
    ./user
    cmake -B "cmake-$layout" -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build "cmake-$layout"
    "cmake-$layout/user"
}

passes_and_uninstalls() {
    passes_tests check/conformance tests/abi/archive.sh
    make -C "$top_builddir" uninstall prefix="$prefix"
    prints_no . find "$prefix" ! -type d
}

# leaves_out PARTS PATTERN OTHER
leaves_out() {
    local parts
    read -ra parts <<<"$1"
    install_as "without-${1// /-}" "${parts[@]/#/--disable-}"
    check "without $1: installs the rest" installs "$2" "$3"
    check "without $1: pkg-config and CMake" serves_a_program
    check "without $1: tests and uninstalls" passes_and_uninstalls
}

leaves_out "static tools bus" 'atomrt/libatomic\.so\.1' '\.a$|bin/|man1|bus|pcie|models'
leaves_out "shared bus" 'bin/atomrt-pcie' '\.so|bin/atomrt(-bench)?$|bus'
leaves_out static 'bus/libatomrt-models\.a' 'libatomic.*\.a$'
leaves_out "shared tools" 'bus/libatomic\.a' '\.so|bin/|man1'

has_no_run_path() {
    local flags
    fails grep -r -e -rpath "$prefix"/lib/{pkgconfig,cmake}
    LD_LIBRARY_PATH=$prefix/lib serves_a_program
    cmake --install "cmake-$layout" --prefix "$scratch/app"
    # The bus build is the archive, since nothing would lead the loader to a shared one.
    read -ra flags < <(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs atomrt-bus)
    "${cc[@]}" -fno-inline-atomics -pthread "$top_srcdir/examples/doorbell.c" "${flags[@]}" -o doorbell
    ./doorbell
    prints_no 'R(UN)?PATH' readelf -d user app/bin/user doorbell "$prefix"/bin/* "$prefix"/lib/{.,atomrt/trace}/libatomic.so.1
}

# Putting LIBDIR in the search path would change which other libraries a program gets.
tools_search_only_their_folder() {
    outputs 0 "^$prefix/lib/atomrt$" "$prefix/bin/atomrt" run printenv LD_LIBRARY_PATH
    [[ $(loaded_libatomic "$prefix/bin/atomrt" run "$bindir/ledger") -ef $prefix/lib/libatomic.so.1 ]]
    outputs 0 ' 32  table  +__atomic_load$' "$prefix/bin/atomrt" trace "$bindir/ledger"
}

install_as system --enable-system-library
check "a system library is in LIBDIR itself" ls "$prefix"/lib/libatomic{.so.1,.so,.a,_asneeded.so,_asneeded.a}
check "a system library: installs the rest" installs 'bus/libatomic\.a' 'bus/.*\.so|atomrt/libatomic.*\.(a|so)$'
check "a system library: no run path anywhere" has_no_run_path
check "a system library: the tools work" tools_search_only_their_folder
check "a system library: tests and uninstalls" passes_and_uninstalls
check "Windows has none" outputs 1 'not for Windows' "$top_srcdir/configure" --enable-system-library --host=x86_64-w64-mingw32
check "one library must remain" outputs 1 'leaves no library' "$top_srcdir/configure" --disable-{shared,static}
