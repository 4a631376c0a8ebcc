#!/bin/bash
# configure's --disable options: each leaves out its part, and what remains works.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need ccache cmake pkg-config
unset LD_LIBRARY_PATH
# The builds differ only in what they link, so they share their objects.
export CCACHE_DIR=$scratch/cache ATOMRT_TEST_PERCENT=1

cat >user.c <<'C'
#include <atomrt/atomrt.h>
static _Atomic struct large { long words[4]; } object;
int main(void) { struct large value = object; return (int)value.words[0] + !atomrt_version(); }
C
cat >CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.13)
project(user C)
find_package(atomrt REQUIRED)
add_executable(user user.c)
target_link_libraries(user atomrt::atomrt)
CMAKE

# without PART...: installs into a folder of its own, and lists the files in `installed`.
without() {
    name=$(IFS=- && echo "$*")
    prefix=$scratch/$name
    build "without-$name" all CC=/usr/lib/ccache/gcc CFLAGS=-O1 "${@/#/--disable-}"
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
    cmake -B "cmake-$name" -DCMAKE_PREFIX_PATH="$prefix"
    cmake --build "cmake-$name"
    "cmake-$name/user"
}

passes_and_uninstalls() {
    passes_tests check/conformance tests/abi/archive.sh
    make -C "$top_builddir" uninstall prefix="$prefix"
    prints_no . find "$prefix" ! -type d
}

# leaves_out PARTS PATTERN OTHER
leaves_out() {
    # shellcheck disable=SC2086
    without $1
    check "without $1: installs the rest" installs "$2" "$3"
    check "without $1: pkg-config and CMake" serves_a_program
    check "without $1: tests and uninstalls" passes_and_uninstalls
}

leaves_out "static tools bus" 'atomrt/libatomic\.so\.1' '\.a$|bin/|man1|bus|pcie|models'
leaves_out "shared bus" 'bin/atomrt-pcie' '\.so|bin/atomrt(-bench)?$|bus'
leaves_out static 'bus/libatomrt-models\.a' 'libatomic.*\.a$'
leaves_out "shared tools" 'bus/libatomic\.a' '\.so|bin/|man1'
check "one library must remain" outputs 1 'leaves no library' "$top_srcdir/configure" --disable-{shared,static}
