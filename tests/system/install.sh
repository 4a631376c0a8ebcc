#!/bin/bash
# Installing from a tarball and from a clone, and building against the result.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need git ccache cmake meson pkg-config c++ ld.lld
unset LD_LIBRARY_PATH
prefix=$scratch/prefix

# All three builds sit where distcheck puts its own, so that they can share their objects.
export CCACHE_DIR=$scratch/cache
options=(--without-cuda CC=/usr/lib/ccache/gcc CFLAGS=-O1)

# install_from FOLDER PREFIX: out of tree, and the source is gone afterwards.
install_from() {
    mkdir -p "$1/_build/sub"
    (cd "$1/_build/sub" && ../../configure --prefix="$2" "${options[@]}" && make -j2 install)
    cp "$1/_build/sub/bin/ledger" .
    rm -rf "$1"
    outputs 0 ' 0 failed audits' "$2/bin/atomrt" run ./ledger
    [[ $(loaded_libatomic "$2/bin/atomrt" run ./ledger) == "$2/lib/atomrt/libatomic.so.1" ]]
}

from_a_clone() {
    git clone -q "file://$top_srcdir" clone
    (cd clone && autoreconf -fi)
    install_from clone "$scratch/other"
}

# distcheck also proves DESTDIR, a read-only source, and that uninstalling leaves nothing.
passes_distcheck() {
    mkdir dist
    cd dist
    "$top_srcdir/configure" --without-cuda
    ATOMRT_TEST_PERCENT=5 make -j2 distcheck DISTCHECK_CONFIGURE_FLAGS="${options[*]}" \
        TESTS="check/conformance check/pcie tests/abi/exports.sh tests/bus/shared.sh"
}

from_the_tarball() {
    mkdir tarball
    tar -xf dist/atomrt-*.tar.gz -C tarball --strip-components=1
    prints_only '\.in$' find tarball -name 'atomrt*.pc*' -o -name 'atomrt*.cmake*'
    install_from tarball "$prefix"
    fails ls "$prefix"/lib/libatomic*
}

check "make distcheck" passes_distcheck
check "installs from the tarball" from_the_tarball
check "installs from a clone" from_a_clone

cp "$top_srcdir/tests/system/user/user.c" .
cat >user.cpp <<'C'
#include <atomic>
#include <atomrt/bus_print.h>
#include <atomrt/models.h>
#include <atomrt/pcie_path.h>
struct large { long words[4]; };
static std::atomic<large> object;
int main() { return (int)object.load().words[0] + !atomrt_version(); }
C
echo 'int main(void) { return 0; }' >plain.c
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
read -ra flags < <(pkg-config --cflags --libs atomrt)
read -ra bus_flags < <(pkg-config --cflags --libs atomrt-bus)

# runs_on FOLDER PROGRAM
runs_on() {
    "$2"
    [[ $(loaded_libatomic "$2") == "$prefix/lib/$1/libatomic.so.1" ]]
}

links() {
    "$@" -Wall -Werror -o program
    runs_on atomrt ./program
}

as_needed() {
    links cc "$1" user.c "${flags[@]/-latomic/-latomic_asneeded}"
    cc "$1" plain.c -Wl,--no-as-needed "${flags[@]/-latomic/-latomic_asneeded}" -o plain
    prints_no libatomic readelf -d plain
    cc "$1" -static user.c "${flags[@]/-latomic/-latomic_asneeded}" -o static
    ./static
}

bus_example_links() {
    cc -fno-inline-atomics -pthread "$top_srcdir/examples/doorbell.c" "${bus_flags[@]}" -o doorbell
    runs_on atomrt/bus ./doorbell
}

cmake_finds_it() {
    cat >CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.13)
project(user C CXX)
find_package(atomrt 0.1 REQUIRED)
add_executable(in_c user.c)
add_executable(in_cpp user.cpp)
add_executable(with_archive user.c)
add_library(headers_only OBJECT user.c)
target_link_libraries(headers_only atomrt::headers)
target_link_libraries(in_c atomrt::atomrt)
target_link_libraries(in_cpp atomrt::models atomrt::bus)
target_link_libraries(with_archive atomrt::static)
install(TARGETS in_c in_cpp with_archive DESTINATION bin)
CMAKE
    cmake -B cmake -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_INSTALL_PREFIX="$scratch/app"
    cmake --build cmake --target install
    runs_on atomrt app/bin/in_c
    runs_on atomrt/bus app/bin/in_cpp
    app/bin/with_archive
}

# meson_finds_it METHOD
meson_finds_it() {
    mkdir "meson-$1"
    cd "meson-$1"
    cp ../user.c .
    printf '%s\n' "project('user', 'c')" \
        "executable('user', 'user.c', install: true, dependencies: dependency('atomrt', method: '$1'))" >meson.build
    CMAKE_PREFIX_PATH=$prefix meson setup build --prefix="$PWD/app"
    meson install -C build
    runs_on atomrt build/user
    runs_on atomrt app/bin/user
}

pkg_config_moves_it() {
    local package
    for package in atomrt atomrt-bus; do
        [[ $(pkg-config --variable=prefix $package) == "$prefix" ]]
        [[ $(pkg-config --variable=libdir $package) == "$prefix/lib" ]]
        pkg-config --define-variable=prefix=/moved --cflags --libs $package | tee moved
        grep -q -- '-I/moved/include .*-L/moved/lib/atomrt' moved
        fails grep -F "$prefix" moved
    done
}

# zig_gets WHOSE FLAG...: the division pulls in Zig's compiler-rt, with a hidden libatomic of its own.
zig_gets() {
    python3 -m ziglang version >/dev/null 2>&1 || skip "ziglang is not installed"
    export ZIG_{GLOBAL,LOCAL}_CACHE_DIR="$top_srcdir/build/zig"
    cat >asks.c <<'C'
#include <atomrt/atomrt.h>
#include <stdio.h>
static _Atomic struct large { long words[4]; } object;
int main(int argc, char **argv)
{
    volatile __int128 two = argc;
    object = (struct large){{(long)(two / two)}};
    /* It is too late to share a table that has been used. */
    puts(atomrt_share(argv[1]) ? "atomrt's" : "Zig's");
}
C
    python3 -m ziglang cc -w -I"$prefix/include" asks.c "${@:2}" -o by-zig
    ./by-zig "test-$$" >served
    rm -f "/dev/shm/atomrt.$EUID.test-$$"
    grep -x "$1" served
}

for linker in bfd lld; do
    check "pkg-config, C, $linker" links cc -fuse-ld=$linker user.c "${flags[@]}"
    check "pkg-config, C++, $linker" links c++ -fuse-ld=$linker user.cpp "${flags[@]}"
    check "-latomic_asneeded, $linker" as_needed -fuse-ld=$linker
done
check "pkg-config for the bus build" bus_example_links
check "CMake, also after installing the program" cmake_finds_it
check "pkg-config can move the installation" pkg_config_moves_it
shared=("$prefix/lib/atomrt/libatomic.so.1" "-Wl,-rpath,$prefix/lib/atomrt")
check "zig cc passes the shared library over" zig_gets "Zig's" -O2 "${shared[@]}"
check "unless compiler-rt is left out" zig_gets "atomrt's" -O2 -nostdlib -lc "${shared[@]}" "$(cc -print-libgcc-file-name)"
check "zig cc takes the archive" zig_gets "atomrt's" "$prefix/lib/atomrt/libatomic.a"
check "Meson, through pkg-config" meson_finds_it pkg-config
check "Meson, through CMake" meson_finds_it cmake
for tool in "$prefix"/bin/*; do
    check "${tool##*/} has a manual page" test -f "$prefix/share/man/man1/${tool##*/}.1"
done
