#!/bin/bash
# A cross build that is staged with DESTDIR: its users' programs name the target's folders, never this
# machine's.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
triple=arm-linux-gnueabi
cc=("$triple-gcc-12")
need "${cc[0]}" qemu-arm cmake pkg-config
unset LD_LIBRARY_PATH
staging=$scratch/staging

build "$triple-staged" all "--host=$triple" "CC=${cc[0]}" CFLAGS=-O1 --prefix=/usr --disable-tools
make -C "$top_builddir" install DESTDIR="$staging" >/dev/null
ln -s "/usr/$triple/lib" "$staging/lib"

cp "$top_srcdir"/tests/system/user/* .

# searches FOLDER PROGRAM: that is its whole run path, and it runs in the image.
searches() {
    diff <(echo "$1") <(readelf -d "$2" | sed -n 's/.*R\(UN\)\?PATH.*\[\(.*\)\]/\2/p' | grep . || echo)
    [[ ! $1 ]] || qemu-arm -L "$staging" "$2"
}

# with_pkg_config PACKAGE FOLDER OPTION...
with_pkg_config() {
    local flags
    read -ra flags < <(PKG_CONFIG_LIBDIR=$staging/usr/lib/pkgconfig "${@:3}" --cflags --libs "$1")
    "${cc[@]}" user.c "${flags[@]}" -o user
    searches "$2" ./user
}

# with_cmake FOLDER OPTION...
with_cmake() {
    rm -rf cmake app
    cmake -B cmake -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER="${cc[0]}" -DCMAKE_FIND_ROOT_PATH="$staging" \
        -DCMAKE_INSTALL_PREFIX="$scratch/app" "${@:2}"
    cmake --build cmake --target install
    searches "$1" app/bin/user
}

# The line in docs/installing.md. The tests that kill processes need more than QEMU has, and must skip.
checks_under_an_emulator() {
    local programs=(check/{conformance,kills,format1})
    ATOMRT_TEST_PERCENT=1 make -C "$top_builddir" check "LOG_COMPILER=qemu-arm -L /usr/$triple" \
        check_PROGRAMS="${programs[*]}" TESTS="${programs[*]} tests/abi/exports.sh"
}

sysroot=(env "PKG_CONFIG_SYSROOT_DIR=$staging" pkg-config)
check "pkg-config with a sysroot" with_pkg_config atomrt /usr/lib/atomrt "${sysroot[@]}"
check "and for the bus build" with_pkg_config atomrt-bus /usr/lib/atomrt/bus "${sysroot[@]}"
check "pkg-config with another prefix" with_pkg_config atomrt /usr/lib/atomrt pkg-config --define-prefix
check "CMake" with_cmake /usr/lib/atomrt
check "CMAKE_SKIP_RPATH" with_cmake "" -DCMAKE_SKIP_RPATH=ON
check "CMAKE_SKIP_INSTALL_RPATH" with_cmake "" -DCMAKE_SKIP_INSTALL_RPATH=ON
check "make check takes an emulator" checks_under_an_emulator
