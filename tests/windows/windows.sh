#!/bin/bash
# Usage: windows.sh x86_64|i686
# Builds with MinGW, and tests the 64-bit build under Wine. Debian's Wine runs no 32-bit program
# without a second architecture's packages.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
# shellcheck source=tests/outside/gcc.sh
. "$top_srcdir/tests/outside/gcc.sh"
export LC_ALL=C
triple=${1:?which CPU?}-w64-mingw32 tests=$top_srcdir/tests
cc=("$triple-gcc-win32")
need "${cc[0]}"
build "$triple" "all check TESTS=" "--host=$triple" "CC=${cc[0]}"
dll=$libdir/libatomic-1.dll archive=$libdir/libatomic.a imports=$libdir/libatomic.dll.a
mingw_dll=$("${cc[@]}" -print-file-name=libatomic-1.dll)

exports() {
    "$triple-objdump" -p "$1" | sed -n '/^\[Ordinal\/Name Pointer\]/,/^$/s/^.*[0-9]\] //p' | sort
}

exports_the_released_names() {
    local absent='^#|^__sync_.*_16$'
    [[ $triple == x86_64-* ]] || absent='^#|_16$'
    diff <(sed 's/@.*//' "$tests/abi/symbols.txt" | grep -Ev "$absent" | sort) <(exports "$dll")
    exports "$mingw_dll" >theirs
    (($(wc -l <theirs) >= 80))
    exports "$dll" | prints_no . comm -23 theirs -
}

# Windows 7 has all of these. WaitOnAddress is looked up.
needs_nothing_new() {
    "$triple-objdump" -p "$dll" | sed -n 's/.*DLL Name: //p' | diff - <(printf '%s\n' KERNEL32.dll msvcrt.dll)
    "$triple-nm" -u "$archive" | sed -n 's/.* U __imp__\?\([^@]*\).*/\1/p' | sort -u >imported
    grep -x GetCurrentThreadId imported
    fails grep -Evx '_?errno|(Get|Set)LastError|GetCurrent(Process(Id)?|ThreadId)|GetModuleHandle(Ex)?W|GetProcAddress|CloseHandle|GetProcessIdOfThread|OpenThread|QueryPerformance(Counter|Frequency)|Sleep|SwitchToThread|Virtual(Alloc|Free|Query)|WaitForSingleObject|K32EnumProcessModules' imported
    prints_no ' U _?(malloc|calloc|free|.*printf|__atomic_.*|__sync_.*)$' "$triple-nm" -u "$archive"
}

# As a user would, with no flag for threads.
link_plainly() {
    "${cc[@]}" -O2 -I"$tests" "$@"
}

links_with_latomic_alone() {
    link_plainly "$tests/table/quiet.c" -static -L"$libdir" -latomic -o static.exe
    "$triple-objdump" -h static.exe | grep -F .atomrt
    link_plainly "$tests/table/quiet.c" -L"$libdir" -latomic -o shared.exe
    "$triple-objdump" -p shared.exe | grep 'DLL Name: libatomic-1.dll'
}

any_function_can_be_replaced() {
    local name
    for name in __atomic_{load,exchange,is_lock_free,fetch_add_8} __sync_fetch_and_add_8; do
        printf '%s\n' '#include "support/abi.h"' "IMPORT(int, own, $name, void)" 'int own(void) { return 0; }' \
            'void *used[] = {lib_store_8, sync_release_8, lib_is_lock_free, sync_fetch_add_8};' >own.c
        link_plainly "$tests/table/quiet.c" own.c "$archive" -o own.exe
    done
}

# links_for_clang_cl LIBRARY PROGRAM: there is no Microsoft C library here, so it has no start-up code.
links_for_clang_cl() {
    local flags=() link_flags=()
    [[ $triple == x86_64-* ]] || flags=(-m32) link_flags=(/safeseh:no)
    cat >bare.c <<'C'
__declspec(dllimport) void __stdcall ExitProcess(unsigned);
static _Atomic struct large { long long words[4]; } object;
void start(void)
{
    object = (struct large){{1, 2, 3, 4}};
    struct large value = object;
    ExitProcess(value.words[3] != 4);
}
C
    clang-cl-22 "${flags[@]}" /w /c /GS- bare.c
    lld-link-22 /entry:start /subsystem:console /nodefaultlib "${link_flags[@]}" "/out:$2" bare.obj "$1" \
        "/usr/$triple/lib/"lib{kernel32,msvcrt}.a
}

installs_and_uninstalls() {
    local flags
    make -C "$top_builddir" install prefix="$scratch/prefix"
    ls prefix/bin/atomrt-bench.exe prefix/lib/atomrt/libatomic{-1.dll,.dll.a,.a}
    prints_no . find prefix -name '*.so*' -o -name 'atomrt.exe' -o -name 'atomrt-pcie*'
    mkdir -p project
    printf '%s\n' '#include <atomrt/atomrt.h>' 'int main(void) { return !atomrt_version(); }' >project/user.c
    read -ra flags < <(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs atomrt)
    "${cc[@]}" project/user.c "${flags[@]}" -o project/user.exe
    printf '%s\n' 'cmake_minimum_required(VERSION 3.13)' 'project(user C)' 'find_package(atomrt REQUIRED)' \
        'add_executable(shared user.c)' 'target_link_libraries(shared atomrt::atomrt)' \
        'add_executable(static user.c)' 'target_link_libraries(static atomrt::static)' >project/CMakeLists.txt
    cmake -S project -B project/build -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER="${cc[0]}" -DCMAKE_PREFIX_PATH="$scratch/prefix"
    cmake --build project/build
    "$triple-objdump" -p project/build/shared.exe | grep 'DLL Name: libatomic-1.dll'
    make -C "$top_builddir" uninstall prefix="$scratch/prefix"
    prints_no . find prefix ! -type d
}

check "the DLL exports the released names, and all of MinGW's" exports_the_released_names
check "it needs nothing that Windows 8 lacks, nor the heap" needs_nothing_new
check "-latomic alone links the archive or the DLL" links_with_latomic_alone
check "a program may define any function of the archive" any_function_can_be_replaced
check "clang-cl and lld-link take the archive" links_for_clang_cl "$archive" bare-static.exe
check "and the import library" links_for_clang_cl "$imports" bare-shared.exe
check "configure says which tools are left out" grep -E 'atomrt-pcie +no \(needs Linux\)' "$top_builddir/config.log"
[[ $triple == x86_64-* ]] || exit 0
check "it installs, for pkg-config and CMake" installs_and_uninstalls

# shellcheck source=tests/windows/wine.sh
. "$tests/windows/wine.sh"
export ATOMRT_TEST_PERCENT=25
cp "$dll" .
harness=("$top_builddir/check/libsupport.a" -static)

sleeps_in_wait_on_address() {
    WINEDEBUG=-all,trace+sync on_wine "$top_builddir/check/suspended.exe" waiters_sleep_and_are_all_woken >trace
    local address
    address=$(sed -n 's/^# they sleep on //p' trace)
    grep -i "RtlWaitOnAddress addr $address" trace
    grep -i "RtlWakeAddressAll $address" trace
}

# mingw_clang CLANG ARGUMENT...
mingw_clang() {
    "$1" "--target=$triple" -w -O2 -D_GNU_SOURCE -I"$tests" "${@:2}"
}

# serves_callers COMPILER...: also against MinGW's library, which shows that the convention is the same.
serves_callers() {
    "$@" -c "$tests/windows/wide.c" -o wide.o
    "$triple-nm" -u wide.o | grep __atomic_fetch_add_16
    compile wide.o "${harness[@]}" "$imports" -o wide.exe
    on_wine ./wide.exe
    mkdir -p mingw
    cp wide.exe "$mingw_dll" mingw
    ATOMRT_TEST_PEER=1 on_wine mingw/wide.exe
}

races_inline_code() {
    compile -mcx16 -c "$tests/ports/inline.c" -o first.o
    mingw_clang clang-22 -mcx16 -DSECOND_COMPILER -c "$tests/ports/inline.c" -o second.o
    compile "$tests/ports/race.c" first.o second.o "${harness[@]}" "$imports" -o race.exe
    on_wine ./race.exe
}

same_when_built_by_clang() {
    local programs=("$top_builddir"/check/{conformance,stress}.exe)
    build "$triple-clang" lib/atomrt/libatomic-1.dll "--host=$triple" \
        "CC=clang-22 --target=$triple" "LDFLAGS=-fuse-ld=lld -L$(dirname "$mingw_dll")"
    diff <(exports "$dll") <(exports "$libdir/libatomic-1.dll")
    mkdir clang
    cp "${programs[@]}" wide.exe "$libdir/libatomic-1.dll" clang
    for program in clang/*.exe; do on_wine "$program"; done
}

# MinGW's library passes this too: its mutexes are handed on when their owner dies.
survives_exit() {
    local library
    compile -shared -DIN_DLL "$tests/windows/exiting.c" "$imports" -static -o exiting.dll
    compile "$tests/windows/exiting.c" "${harness[@]}" exiting.dll "$imports" -o exiting.exe
    for library in "$mingw_dll" "$dll"; do
        rm -rf exit && mkdir exit
        cp exiting.{exe,dll} "$library" exit
        outputs 0 'the destructor has stored' timeout -s KILL 60 "${wine[@]}" exit/exiting.exe
    done
}

passes_gccs_tests() {
    build_gcc_tests "${cc[0]}" "$("${cc[@]}" -print-file-name=libatomic.dll.a)" "$@"
    cp "$dll" "/usr/$triple/lib/libwinpthread-1.dll" "$1"
    run_gcc_tests "$1" "${wine[@]}"
    cp "$mingw_dll" "$1"
    fails "${wine[@]}" "$1/$(basename "$2" .c).test"
}

for program in conformance stress faults litmus sixteen suspended; do
    check "$program" on_wine "$top_builddir/check/$program.exe"
done
check "a program on the archive" on_wine ./static.exe
check "clang-cl's program on the archive" on_wine ./bare-static.exe
check "and on the DLL" on_wine ./bare-shared.exe
check "waiters sleep in WaitOnAddress" sleeps_in_wait_on_address
check "a destructor gets the slot of a thread killed at exit" survives_exit
check "GCC's calls" serves_callers compile
for clang in clang-14 clang-22; do
    check "$clang's calls" serves_callers mingw_clang $clang
done
check "calls race against GCC's and Clang's inline code" races_inline_code
check "built by Clang and LLD" same_when_built_by_clang
find_gcc_tests
check "GCC's libatomic testsuite, linked to MinGW's library" passes_gccs_tests libatomic "${libatomic_tests[@]}"
check "the run tests of gcc.dg/atomic, likewise" passes_gccs_tests c11 "${c11_tests[@]}"

# shellcheck source=tests/windows/instances.sh
. "$tests/windows/instances.sh"
# shellcheck source=tests/windows/bench.sh
. "$tests/windows/bench.sh"
