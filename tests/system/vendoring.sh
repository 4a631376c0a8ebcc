#!/bin/bash
# Taking the source as it is: the release's one file, CMake, Meson, and the firmware example.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need git cmake meson clang arm-none-eabi-gcc qemu-system-arm
unset LD_LIBRARY_PATH
export ATOMRT_TEST_PERCENT=2
tests=$top_srcdir/tests

mkdir dist
(cd dist && "$top_srcdir/configure" --without-cuda && make dist) >dist.log 2>&1 || { cat dist.log && exit 1; }
tarball=$(echo "$PWD"/dist/atomrt-*.tar.gz)
mkdir release
tar -xf "$tarball" -C release --strip-components=1
# Away from every other file of ours.
mv release/atomrt.c .
compile -c "$tests"/{conformance/{conformance,calls},threads/stress,support/{cases,posix}}.c

cat >main.c <<'C'
#include <atomrt/atomrt.h>
#include <stdio.h>
static _Atomic struct large { long words[4]; } object;
int main(void)
{
    object = (struct large){{1, 2, 3, 4}};
    struct large value = object;
    printf("%ld %s %s\n", value.words[3], atomrt_table_name(), atomrt_version());
}
C
version=$(source_version)

# serves PROGRAM
serves() {
    outputs 0 "^4 $(expected_table) $version$" "$1"
    prints_no libatomic readelf -d "$1"
}

# one_file COMPILER FLAG...
one_file() {
    "$@" -Werror -c atomrt.c
    "$@" -w -I"$top_srcdir/include" main.c atomrt.o -o main
    serves ./main
    "$@" -w "$tests/conformance/main.c" -D_GNU_SOURCE -I"$tests" -I"$top_srcdir/include" -std=gnu11 \
        {conformance,calls,cases,posix,atomrt}.o -lm -o conformance
    ./conformance
    "$@" -w {stress,calls,cases,posix,atomrt}.o -o stress
    ./stress
}

exports_the_abi() {
    diff <(sed -n 's/@.*//p' "$tests/abi/symbols.txt" | sort) \
        <(readelf -W --syms atomrt.o | awk '$7 != "UND" && $5 != "LOCAL" && $6 == "DEFAULT" { print $8 }' | sort)
}

# sanitized COMPILER SANITIZER CASE
sanitized() {
    "$1" -O1 -w "-fsanitize=$2" -D_GNU_SOURCE -I"$tests" -I"$top_srcdir/include" -I"$top_srcdir" atomrt.c \
        "$tests"/{detectors/sanitized,conformance/calls,support/{cases,posix}}.c -o sanitized
    export {A,T}SAN_OPTIONS=exitcode=66:halt_on_error=1:symbolize=0:atexit_sleep_ms=0
    setarch -R ./sanitized "$3"
}

# No package has bionic, so glibc stands in for it. This shows only which layer is chosen.
avoids_what_android_lacks() {
    SYSTEM=posix one_file gcc -O2 -D__ANDROID__
    prints_no 'secure_getenv|syscall|rseq|robust|cancel' nm -u atomrt.o
    mkdir android
    cd android
    outputs 0 'system layer +posix' "$top_srcdir/configure" --without-cuda CPPFLAGS=-D__ANDROID__
}

check "one file, with no flags" one_file gcc
check "exports the ABI and nothing else" exports_the_abi
check "with Clang and no flags" one_file clang
check "with strict flags and link-time optimisation" one_file gcc -O2 -flto -std=c11 -pedantic -Wall -Wextra \
    -Wconversion -Wcast-qual -Wcast-align=strict -Wswitch-enum -Wredundant-decls -Wundef
check "for Android, nothing that its filter or its C library refuses" avoids_what_android_lacks
check "with GCC's thread sanitizer" sanitized gcc thread only_races_with_plain_accesses_are_reported
check "with Clang's address sanitizer" sanitized clang address,undefined addresses_are_checked

# with_cmake NAME LINE...
with_cmake() {
    mkdir "$1"
    printf '%s\n' 'cmake_minimum_required(VERSION 3.24)' 'project(app C)' 'include(FetchContent)' "${@:2}" \
        'add_executable(app ../main.c)' 'target_link_libraries(app atomrt::static)' >"$1/CMakeLists.txt"
    CC=clang cmake -S "$1" -B "$1/build"
    cmake --build "$1/build"
    serves "$1/build/app"
}

with_meson() {
    mkdir -p meson/subprojects
    cp -r release meson/subprojects/atomrt
    printf '%s\n' "project('app', 'c')" "executable('app', '../main.c', dependencies:" \
        "    dependency('atomrt', version: '$version', fallback: ['atomrt', 'atomrt_dep']))" >meson/meson.build
    meson setup --force-fallback-for=atomrt -Db_lto=true meson/build meson
    meson compile -C meson/build
    serves meson/build/app
}

check "CMake's add_subdirectory" with_cmake subdirectory "add_subdirectory($top_srcdir atomrt)"
check "FetchContent, from the tarball" with_cmake url \
    "FetchContent_Declare(atomrt URL $tarball)" 'FetchContent_MakeAvailable(atomrt)'
check "FetchContent, from git" with_cmake git \
    "FetchContent_Declare(atomrt GIT_REPOSITORY file://$top_srcdir GIT_TAG $(git -C "$top_srcdir" rev-parse HEAD))" \
    'FetchContent_MakeAvailable(atomrt)'
check "a Meson subproject" with_meson
check "PlatformIO's manifest has this version" grep -F "\"version\": \"$version\"" release/library.json

runs_the_example() {
    (cd release/examples/firmware && cmake --workflow --preset run </dev/null) 2>&1 | tee example
    grep -E '^lost by volatile: +[1-9]' example
    grep -E '^lost by _Atomic: +0$' example
}

# The pair is in an archive that comes first, where a plain link would not find it.
passes_options_on() {
    mkdir options
    cat >options/CMakeLists.txt <<CMAKE
cmake_minimum_required(VERSION 3.13)
project(app C)
set(ATOMRT_SECTION external)
set(ATOMRT_NO_EXCLUSIVES ON)
add_subdirectory(../release atomrt)
add_library(platform STATIC $tests/firmware/own_pair.c $tests/firmware/cortex_m.c $tests/firmware/runtime.c)
target_link_libraries(platform atomrt::headers)
add_executable(app $tests/firmware/interrupts.c)
target_include_directories(app PRIVATE $tests)
target_link_libraries(app platform atomrt::static gcc)
target_link_options(app PRIVATE -nostdlib -T $tests/firmware/firmware.ld -Wl,--defsym=flash_start=0,--defsym=ram_start=0x20000000)
CMAKE
    cmake -S options -B options/build --toolchain "$PWD/release/examples/firmware/cortex-m0.cmake" \
        -DCMAKE_C_FLAGS='-Os -mcpu=cortex-m3 -mthumb -ffreestanding'
    cmake --build options/build
    prints_no 'ldrex|cpsid' arm-none-eabi-objdump -d options/build/app
    outputs 0 'was kept' timeout 120 qemu-system-arm -M mps2-an385 -display none -semihosting -icount shift=6 \
        -kernel options/build/app
}

meson_passes_them_too() {
    printf '%s\n' '[binaries]' "c = ['arm-none-eabi-gcc', '-mcpu=cortex-m3', '-mthumb', '-ffreestanding']" \
        "ar = 'arm-none-eabi-ar'" '[host_machine]' "system = 'none'" "cpu_family = 'arm'" "cpu = 'cortex-m3'" \
        "endian = 'little'" >cross.ini
    meson setup --cross-file cross.ini -Dsection=two_cores -Dno_exclusives=true cross release
    meson compile -C cross
    outputs 0 'U atomrt_core_number' arm-none-eabi-nm cross/libatomrt.a
    prints_no ldrex arm-none-eabi-objdump -d cross/libatomrt.a
}

check "the firmware example" runs_the_example
check "CMake passes on the firmware's options" passes_options_on
check "so does Meson" meson_passes_them_too
