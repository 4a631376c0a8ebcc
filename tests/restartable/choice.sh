#!/bin/bash
# Which table a process gets, and that the restartable one bears a debugger and being unloaded.
# shellcheck source=tests/instances/hosts.sh
. "${top_srcdir:?}/tests/instances/hosts.sh"
unset ATOMRT_TABLE

compile "$top_srcdir"/tests/restartable/{user,vdso}.c -Wl,--wrap=getauxval "$libdir/libatomic.a" -o user
table=$(expected_table)
check "the table is $table" outputs 0 "^2 writes, $table," ./user
[[ $table == restartable ]] || skip "the rest is about the restartable table"

# gives PATTERN [VARIABLE=VALUE...] COMMAND...
gives() {
    outputs 0 "$1" env "${@:2}"
}

# A set-group-ID program is treated alike, and needs no other user.
ignored_with_privileges() {
    cp user privileged
    { chgrp 65534 privileged && chmod g+s privileged && [[ $(LD_SHOW_AUXV=1 ./privileged) != *AT_* ]]; } ||
        skip "a privileged program cannot be made here"
    gives 'restartable, unprepared' ATOMRT_TABLE=portable ./privileged
    gives 'restartable, unprepared' ATOMRT_TABLE=restartable ./privileged
}

needs_no_new_glibc_for_rseq() {
    readelf -W --dyn-syms "$libdir/libatomic.so.1" | grep __rseq_ | tee symbols
    (($(grep -cE 'WEAK +DEFAULT +UND __rseq_(size|offset)$' symbols) == 2))
}

check "by default it is not prepared" gives '^2 writes, restartable, unprepared' ./user
check "ATOMRT_TABLE=restartable prepares at load" gives 'restartable, prepared' ATOMRT_TABLE=restartable ./user
check "ATOMRT_TABLE=portable" gives '^2 writes, portable.*ATOMRT_TABLE' ATOMRT_TABLE=portable ./user
check "another value is ignored" gives 'restartable, unprepared' ATOMRT_TABLE=Portable ./user
check "a privileged program ignores it" ignored_with_privileges
check "without rseq it is portable" gives '^2 writes, portable.*rseq' \
    ATOMRT_TABLE=restartable GLIBC_TUNABLES=glibc.pthread.rseq=0 ./user
check "Linux 5.9 is too old" gives 'portable.*5\.10' KERNEL=5.9.255 ./user
check "Linux 5.10 is not" gives restartable, KERNEL=5.10.0 ./user
[[ $PORT != x86 ]] || check "nor is 7.0, on x86-64" gives restartable, KERNEL=7.0.13 ./user
check "rseq's symbols are weak and unversioned" needs_no_new_glibc_for_rseq
compile "$top_srcdir/tests/restartable/user.c" "$libdir/libatomic.so.1" -o dynamic
check "run does not prepare" gives 'restartable, unprepared' "$bindir/atomrt" run ./dynamic
check "run --realtime does, whatever the setting" gives 'restartable, prepared' ATOMRT_TABLE=portable \
    "$bindir/atomrt" run --realtime -- ./dynamic
check "it warns where operations would still wait" gives '^atomrt: .* still wait .*rseq' \
    GLIBC_TUNABLES=glibc.pthread.rseq=0 "$bindir/atomrt" run --realtime ./dynamic
check "info says which and why" gives '^table: +restartable, because' "$bindir/atomrt" info
check "info says that nothing waits" gives 'no operation waits' "$bindir/atomrt" info
check "and after which call" gives 'once .*atomrt_prepare' "$bindir/atomrt" info
check "info explains the portable table" gives '^table: +portable, because .*rseq' GLIBC_TUNABLES=glibc.pthread.rseq=0 "$bindir/atomrt" info
check "info points out a misspelling" gives 'ATOMRT_TABLE is ignored' ATOMRT_TABLE=portabel "$bindir/atomrt" info

hidden_plugin "$libdir/libatomic.a" -o plugin.so
with_harness "$top_srcdir/tests/restartable/unloading.c" -o unloading
check "a thread outlives the module whose restartable sequence it ran" ./unloading ./plugin.so

need gdb
gdb -nx -batch -ex run true 2>&1 | grep -q 'exited normally' || skip "gdb cannot trace here"

# debugged PATTERN COMMAND...: stops before the second write, obeys, and lets the program end.
debugged() {
    printf '%s\n' 'break write_object' run continue delete "${@:2}" delete continue >script
    timeout 100 gdb -nx -batch -x script ./user >session 2>&1
    tail session
    grep -Eq "$1" session
    grep -q '^2 writes, restartable' session
}

# shellcheck disable=SC2016
check "stepi gets through" debugged '^after_writing' 'while $pc != after_writing' stepi end 'info symbol $pc'
for hardware in 1 0; do
    check "a watchpoint gets through, hardware=$hardware" debugged 'New value = 2' "set can-use-hw-watchpoints $hardware" \
        'watch object[0]' 'break after_writing' 'while object[0] != 2' continue end
done
# shellcheck disable=SC2016
check "a watchpoint on every access gets through" debugged '^Breakpoint.* after_writing' 'awatch object[0]' \
    'break *after_writing' 'while $pc != after_writing' continue end
