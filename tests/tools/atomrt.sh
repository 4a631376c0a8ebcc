#!/bin/bash
# atomrt(1)
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
unset LD_LIBRARY_PATH
atomrt=$bindir/atomrt

# Another vendor's libatomic, and programs that reach it in each way the loader knows.
mkdir other
cat >other.c <<'C'
void load(void) __asm__("__atomic_load");
void load(void) {}
C
cat >user.c <<'C'
#include <stdio.h>
void load(unsigned long, void *, void *, int) __asm__("__atomic_load");
int use(void) { char a[32] = {0}, b[32]; load(32, a, b, 5); return !fopen("ran", "w"); }
C
echo 'int use(void); int main(void) { return use(); }' >main.c
compile -fPIC -shared other.c -Wl,-soname,libatomic.so.1 -o other/libatomic.so.1
# shellcheck disable=SC2016
origin='-Wl,-rpath,$ORIGIN/other'
compile main.c user.c other/libatomic.so.1 "$origin" -Wl,--disable-new-dtags -o with-rpath
compile main.c user.c other/libatomic.so.1 "$origin" -Wl,--enable-new-dtags -o with-runpath
compile -fPIC -shared user.c other/libatomic.so.1 -Wl,-soname,libuser.so -o other/libuser.so
compile main.c other/libuser.so "$origin" -Wl,--disable-new-dtags,-rpath-link,other -o indirect
compile main.c user.c "$libdir/libatomic.a" -o own-instance
compile -fPIC -shared other.c -Wl,-soname,libatomic.so.9 -o gone.so
compile main.c user.c ./gone.so -o missing
head -c 2000 with-rpath >truncated
mkfifo fifo
compile main.c user.c other.c -o self-sufficient
printf '#!/bin/sh\n./with-runpath\n' >script
chmod +x script

runs_on_atomrt() {
    [[ $(loaded_libatomic "$atomrt" run "$@") -ef $libdir/libatomic.so.1 ]]
}

info_does_not_run_it() {
    rm -f ran
    outputs 0 '^  __atomic_load$' "$atomrt" info ./with-rpath
    [[ ! -e ran ]]
}

# warns_of PATTERN PROGRAM: on standard error, and the program still runs.
warns_of() {
    rm -f ran
    "$atomrt" run "$2" 2>warning
    grep "^atomrt: $2 $1" warning
    [[ -e ran ]]
}

warns_of_static_programs() {
    compile -static main.c user.c other.c -o static || skip "there is no static C library"
    compile -static main.c user.c "$libdir/libatomic.a" -o static-instance
    warns_of 'is statically linked, so' ./static
    warns_of 'is statically linked, and keeps its own copy' ./static-instance
}

warns_of_another_cpu() {
    cp with-runpath foreign
    printf '\xfe' | dd of=foreign bs=1 seek=18 conv=notrunc status=none
    grep 'built for another CPU' <("$atomrt" run ./foreign 2>&1)
}

warns_of_another_group() {
    cp with-runpath privileged
    { [[ $(id -g) != 1 ]] && chgrp 1 privileged; } || skip "a privileged program cannot be made here"
    chmod g+s privileged
    grep set-group-ID <("$atomrt" run ./privileged 2>&1)
}

describes_itself_as_json() {
    need python3
    "$atomrt" info --json | python3 -c 'import json, sys
info = json.load(sys.stdin)
assert info["table_build"] == "default"
assert info["table"] == sys.argv[1] and {"size": 3, "offset": 0, "mechanism": "widened"} in info["mechanisms"]' "$(expected_table)"
}

stops_where_the_loader_does() {
    mkdir broken
    head -c 40 other/libatomic.so.1 >broken/libatomic.so.1
    outputs 127 broken/libatomic env LD_LIBRARY_PATH=broken ./with-runpath
    outputs 1 'stops at broken/libatomic.so.1: a damaged' env LD_LIBRARY_PATH=broken "$atomrt" info ./with-runpath
}

reads_an_images_cache() {
    PATH=$PATH:/sbin
    need ldconfig
    ((EUID == 0)) || skip "making a chroot needs root"
    mkdir -p image/{etc,opt/cached}
    cp other/libatomic.so.1 image/opt/cached
    echo /opt/cached >image/etc/ld.so.conf
    outputs 1 'cannot be found' "$atomrt" info --sysroot image other/libuser.so
    ldconfig -r image
    outputs 0 '/image/opt/cached/libatomic.so.1' "$atomrt" info --sysroot image other/libuser.so
}

survives_damage() {
    local offset status
    for ((offset = 0; offset < 1700; offset += 7)); do
        cp with-rpath damaged
        printf '\xff\xff\x7f' | dd of=damaged bs=1 seek=$offset conv=notrunc status=none
        "$atomrt" info ./damaged >/dev/null 2>&1 && status=0 || status=$?
        ((status <= 2))
    done
}

check "runs the example" outputs 0 '^2000000 of 2000000 .* 0 failed' "$atomrt" run "$bindir/ledger"
check "run outranks a RUNPATH" runs_on_atomrt ./with-runpath
check "run outranks an RPATH" runs_on_atomrt ./with-rpath
check "run reaches child processes" runs_on_atomrt sh -c ./with-runpath
check "run passes arguments and status on" outputs 7 '^--help$' "$atomrt" run sh -c 'echo "$@"; exit 7' - --help
check "run keeps the search path" outputs 0 ':/kept$' env LD_LIBRARY_PATH=/kept "$atomrt" run printenv LD_LIBRARY_PATH
check "run is silent when the program gets atomrt" is_silent "$atomrt" run ./with-rpath
check "and about a script" is_silent "$atomrt" run ./script
check "run warns of a program that needs no libatomic" warns_of 'does not load' ./self-sufficient
check "run warns of a program for another CPU" warns_of_another_cpu
check "run warns of a static program" warns_of_static_programs
check "run warns of a set-group-ID program" warns_of_another_group
check "run of a missing program" outputs 127 'cannot run' "$atomrt" run ./nothing
check "run of a plain file" outputs 126 'cannot run' "$atomrt" run ./main.c
check "run without a program" outputs 2 'needs a program' "$atomrt" run
check "run --realtime without one" outputs 2 'needs a program' "$atomrt" run --realtime
check "run passes a later --realtime on" outputs 0 '^--realtime$' "$atomrt" run sh -c 'echo "$@"' - --realtime
check "info has no --realtime" outputs 2 'unknown option' "$atomrt" info --realtime
check "unknown command" outputs 2 'unknown command' "$atomrt" walk
check "--help" outputs 0 '^Usage' "$atomrt" --help
check "--version" outputs 0 '^atomrt [0-9]' "$atomrt" --version
check "info shows mechanisms" outputs 0 '^3 +widened' "$atomrt" info
check "and as JSON" describes_itself_as_json
check "info shows the build" outputs 0 '^build: +default$' "$atomrt" info
check "info reports a full disk" outputs 2 'cannot write' sh -c "'$atomrt' info >/dev/full"
check "info lists imports without running" info_does_not_run_it
check "info follows an RPATH" outputs 0 'other/libatomic.so.1 \(not atomrt\)' env LD_LIBRARY_PATH="$libdir" "$atomrt" info ./with-rpath
check "info puts the search path before a RUNPATH" outputs 0 '\(atomrt\)' env LD_LIBRARY_PATH="$libdir" "$atomrt" info ./with-runpath
check "info follows LD_PRELOAD" outputs 0 'through LD_PRELOAD' env LD_PRELOAD="$libdir/libatomic.so.1" "$atomrt" info ./with-rpath
check "info follows dependencies" outputs 0 'needed by .*libuser.so' "$atomrt" info indirect
check "info sees a linked-in instance" outputs 0 'linked into' "$atomrt" info ./own-instance
check "info on a program without atomics" outputs 0 'none is loaded' "$atomrt" info sh
check "info on a missing library" outputs 1 'cannot be found' "$atomrt" info ./missing
check "info stops at a damaged library, as the loader does" stops_where_the_loader_does
check "info reads an image's own cache" reads_an_images_cache
check "info on text" outputs 2 'not an ELF file' "$atomrt" info ./main.c
check "info on a truncated file" outputs 2 truncated "$atomrt" info ./truncated
check "info on a FIFO" outputs 2 'not a regular file' "$atomrt" info ./fifo
check "info survives damaged headers" survives_damage
