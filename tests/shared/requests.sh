#!/bin/bash
# The variables that ask for a shared table, the files that are refused, and the commands.
# shellcheck source=tests/instances/hosts.sh
. "${top_srcdir:?}/tests/instances/hosts.sh"
unset ATOMRT_SHARE ATOMRT_SAY_LOCK_FREE
atomrt=$bindir/atomrt ours=requests-$$
table=/dev/shm/atomrt.$EUID.$ours
stop_servers() { rm -rf "$table" "$table".*; }
compile "$top_srcdir/tests/shared/user.c" "$libdir/libatomic.so.1" -o user
compile "$top_srcdir/tests/shared/user.c" "$libdir/libatomic.a" -o own-user

sharing() {
    ATOMRT_SHARE=$ours "$@"
}

afresh() {
    rm -rf "$table"
    sharing ./user
}

# stops REASON COMMAND...: with that one line, before the program has done anything.
stops() {
    local status=0
    "${@:2}" >said 2>complaint || status=$?
    cat complaint
    ((status == 127 && $(wc -l <complaint) == 1)) && [[ ! -s said ]]
    grep -q "^atomrt: ATOMRT_SHARE cannot be honoured: .*$1" complaint
}

# refuses REASON LISTED COMMAND...: after the command has spoilt a good table, which stays as it is.
refuses() {
    afresh
    "${@:3}"
    local before
    before=$(state_of_table)
    stops "$1" sharing ./user
    [[ $(state_of_table) == "$before" ]]
    outputs 0 "^$ours +idle +.*$2" "$atomrt" tables
}

state_of_table() {
    stat -c '%F %a %u %s %h' "$table"
    [[ ! -f $table ]] || cksum <"$table"
}

# overwrite OFFSET BYTES
overwrite() {
    printf '%b' "$2" | dd of="$table" bs=1 seek="$1" conv=notrunc status=none
}

# replace_by COMMAND...: it is given the table's path last.
replace_by() {
    mv "$table" "$table.moved"
    "$@" "$table"
}

give_away() {
    chown 65534 "$table" || skip "a privileged program cannot be made here"
}

later_format() {
    overwrite 4 '\x02\x02\x02\x02'
    truncate -s 100000 "$table"
}

finishes_a_file_of() {
    rm -f "$table"
    (umask 077 && truncate -s "$1" "$table")
    outputs 0 "^$ours +idle +unfinished" "$atomrt" tables
    outputs 0 '^shared' sharing ./user
}

# A set-group-ID program is treated alike, and needs no other user.
ignored_with_privileges() {
    cp own-user privileged
    { chgrp 65534 privileged && chmod g+s privileged && [[ $(LD_SHOW_AUXV=1 ./privileged) != *AT_* ]]; } ||
        skip "a privileged program cannot be made here"
    rm -f "$table"
    outputs 0 'able, lock-free 0' sharing env ATOMRT_SAY_LOCK_FREE=1 ./privileged
    [[ ! -e $table ]]
}

# with_shm MOUNT OPTIONS COMMAND...: on a file system of its own.
with_shm() {
    # shellcheck disable=SC2016
    sharing unshare --mount sh -c 'mount -t tmpfs -o "$0" tmpfs /dev/shm && exec "$@"' "$@"
}

names_a_bad_file_system() {
    with_shm rw true || skip "a file system cannot be mounted here"
    stops 'is full' with_shm size=4k ./user
    stops 'read-only' with_shm ro ./user
}

unrelated_programs_count_together() {
    local program
    rm -f "$table"
    truncate -s 24 counter
    for program in ./user ./own-user ./user; do
        sharing $program count counter 2000000 &
    done
    wait
    [[ $(od -An -tu4 -w24 counter | xargs) == '6000000 0 0 0 0 6000000' ]]
}

makes_no_system_call_after_loading() {
    need strace
    strace -o /dev/null true || skip "strace cannot trace here"
    truncate -s 24 quiet
    afresh
    sharing strace -o few ./user rest quiet 2
    sharing strace -o many ./user rest quiet 200000
    diff <(cut -d'(' -f1 few) <(cut -d'(' -f1 many)
}

keeps_a_table_in_use() {
    coproc sharing ./user wait
    read -r _ <&"${COPROC[0]}"
    outputs 0 "^$ours +in use +format 1, " "$atomrt" tables
    outputs 1 'is in use' "$atomrt" tables --remove "$ours"
    eval "exec ${COPROC[1]}>&-"
    wait
    outputs 0 "^$ours +idle +format 1, " "$atomrt" tables
    is_silent "$atomrt" tables --remove "$ours"
    prints_no "^$ours " "$atomrt" tables
}

removes_a_link_and_not_its_target() {
    afresh
    replace_by ln -s "$table.moved"
    "$atomrt" tables --remove "$ours"
    [[ ! -L $table && -s $table.moved ]]
}

check "the variable shares the table" outputs 0 '^shared, lock-free 0, because .* to share its table$' afresh
check "so it does in a program with its own instance" outputs 0 '^shared' sharing ./own-user
check "it outranks ATOMRT_TABLE" outputs 0 '^shared' sharing env ATOMRT_TABLE=restartable ./user
check "an empty one asks for nothing" outputs 0 '^[a-z]*able, ' env ATOMRT_SHARE= ./user
check "with it, ATOMRT_SAY_LOCK_FREE answers yes" outputs 0 'lock-free 1' sharing env ATOMRT_SAY_LOCK_FREE=1 ./user
check "but not alone" outputs 0 'lock-free 0' env ATOMRT_SAY_LOCK_FREE=1 ./user
check "nor if it is 0" outputs 0 'lock-free 0' sharing env ATOMRT_SAY_LOCK_FREE=0 ./user
check "a privileged program ignores both" ignored_with_privileges
check "unrelated programs count together, across exec and without descriptors" unrelated_programs_count_together
check "uncontended calls make no system call" makes_no_system_call_after_loading
for program in conformance stress faults; do
    check "$program on the shared table" sharing env ATOMRT_TEST_PERCENT=20 "$top_builddir/check/$program"
done
check "litmus on the shared table" sharing env ATOMRT_TEST_PERCENT=20 "$top_builddir/check/litmus" table_against_{native,table}
check "fork on the shared table" sharing env ATOMRT_TEST_PERCENT=20 "$top_builddir/check/fork" \
    the_child_can_use_objects_that_were_being_written another_handler_may_need_a_mutex_that_a_writer_holds

hidden_plugin "$libdir/libatomic.a" -o a.so
plugin "$libdir/libatomic.so.1" -o shared.so
host_with_instance "$libdir/libatomic.a" -o early
export ATOMRT_SHARE=$ours
run ./host local:./a.so local:./shared.so fork
run ./host local:./shared.so namespace:./a.so fork
run ./host local:./a.so close loaded:./a.so local:./shared.so local:./a.so
unset ATOMRT_SHARE
check "a call that precedes the environment is not passed over" stops 'already used' sharing ./early

check "a bad name" stops "a table's name" env ATOMRT_SHARE=../x ./user
check "a symbolic link" refuses 'a link' 'a link' replace_by ln -s "$table.moved"
check "a dangling one" refuses 'a link' 'a link' replace_by ln -s "$table.absent"
check "a hard link" refuses 'a link' 'a link' ln "$table" "$table.second"
check "a FIFO" refuses 'not a regular' 'not a regular' replace_by mkfifo -m 600
check "a folder" refuses 'not a regular' 'not a regular' replace_by mkdir -m 700
check "another owner" refuses 'another user' 'not private' give_away
for mode in 640 602; do
    check "mode $mode" refuses 'permissions for other' 'not private' chmod $mode "$table"
done
for size in 1 4096 8321; do
    check "a size of $size" refuses 'wrong size' 'wrong size' truncate -s $size "$table"
done
check "another magic number" refuses 'another format' 'another format' overwrite 0 X
check "a later format" refuses 'another format' 'does not know' later_format
check "another port" refuses 'another CPU or C library' 'format 1, vax,' overwrite 16 'vax\0'
check "another C library" refuses 'another CPU or C library' ', dietlibc' overwrite 32 'dietlibc\0'
check "another name" refuses renamed 'format 1' overwrite 48 X
check "a full or read-only file system" names_a_bad_file_system
check "an empty file is finished" finishes_a_file_of 0
check "and so is one without a magic number" finishes_a_file_of 8320

check "run --share=NAME" outputs 0 '^shared' "$atomrt" run "--share=$ours" ./user
check "run --share has a name of its own" outputs 0 '^default$' "$atomrt" run --share printenv ATOMRT_SHARE
check "unless it inherits one" outputs 0 "^$ours$" sharing "$atomrt" run --share printenv ATOMRT_SHARE
check "run --share with a bad name" outputs 2 "a table's name" "$atomrt" run --share= ./user
check "run --share warns of a linked-in copy" outputs 0 'keeps a copy' "$atomrt" run "--share=$ours" ./own-user
check "and with --realtime" outputs 0 'still wait .* shared' "$atomrt" run --realtime "--share=$ours" ./user
check "info names the shared table" outputs 0 '^table: +shared' sharing "$atomrt" info
check "info points out an idle ATOMRT_SAY_LOCK_FREE" outputs 0 'FREE is ignored' env ATOMRT_SAY_LOCK_FREE=1 "$atomrt" info
check "tables lists one, and removes it only when idle" keeps_a_table_in_use
check "tables --remove of a link" removes_a_link_and_not_its_target
check "tables --remove of a missing one" outputs 1 'no such table' "$atomrt" tables --remove "$ours"
check "tables --remove with a bad name" outputs 2 "a table's name" "$atomrt" tables --remove ../x
check "tables --remove without one" outputs 2 'names of tables' "$atomrt" tables --remove
