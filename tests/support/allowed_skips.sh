#!/bin/bash
# Usage: allowed_skips.sh SUITE
# Prints a pattern for the end of each skip line that the suite may give on this machine. Each
# condition here asks the machine itself, and never the library or the test that skips.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/lib.sh"
suite=${1:?which suite?}

allow() {
    printf '(%s)$\n' "$@"
}

allow_cases_of() {
    local cases
    mapfile -t cases < <(cd "$top_srcdir/tests" && grep -ohP 'TEST\(\K\w+' "$@")
    allow "${cases[@]}"
}

about_x86=(a_call_excludes_an_inline_lock_on_a_misaligned_field a_thread_that_is_single_stepped_gets_through
    and_so_do_its_signal_handlers)
about_stepping=(a_kill_at_every_instruction_blocks_nobody a_creator_may_die_at_any_system_call)
about_keys=(unprepared_a_waiter_leaves_memory_that_it_has_no_key_to prepared_it_borrows_the_key
    and_so_does_a_signal_handler)
about_patience=(the_first_takeover_waits_a_second_and_each_halves_that time_spent_stopped_does_not_count
    signals_that_cut_every_sleep_short_do_not_stop_the_count a_handler_passes_its_own_thread_at_once)

# allow_for_either_table PREFIX: for a suite that runs the table's tests on both of them. The skips of its
# first run begin with PREFIX.
allow_for_either_table() {
    local prefix=$1
    if [[ $(expected_table) == restartable ]]; then
        # Each of these runs on the other table.
        allow "$prefix"{a_portable_write_ends_with_a_full_fence,nothing_touches_the_object_once_its_value_shows} \
            "$prefix"{no_load_needs_membarrier,load_{in_a_handler,beside_a_writer_frozen}_at_every_instruction} \
            "${about_patience[@]/#/on the portable table[,:] }"
    else
        allow "${about_patience[@]}" 'the rest is about the restartable table' 'have used the portable table'
        allow_cases_of restartable/{stopped,storm,traps,protected,tasks,fibers}.c
    fi
    if [[ $(uname -m) != x86_64 ]]; then
        allow "${about_x86[@]}" "${about_stepping[@]}"
        allow_cases_of table/stepping.c
    fi
    grep -qwE 'ospke|poe' /proc/cpuinfo || allow "${about_keys[@]}"
}

# What the machine lacks, in any suite.
((EUID == 0)) || allow 'making a chroot needs root'
if ((EUID != 0)) || findmnt -no OPTIONS -T "$scratch" | grep -q nosuid || grep -q 'NoNewPrivs:.1' /proc/self/status; then
    allow 'a privileged program cannot be made here'
fi
unshare --mount mount -t tmpfs tmpfs /dev/shm 2>/dev/null || allow 'a file system cannot be mounted here'
chrt -f 3 true 2>/dev/null || allow 'inversion needs real-time scheduling' a_real_time_thread_does_not_spin_on_a_preempted_owner
strace -o /dev/null true 2>/dev/null || allow '(strace|gdb) cannot trace here' 'no debugger works here'
for release in e09012e b34f904; do
    git -C "$top_srcdir" cat-file -e "$release^{commit}" 2>/dev/null || allow "there is no history with $release"
done

case $suite in
'make check' | 'tests/system/builds.sh musl')
    if [[ $suite == *musl ]]; then
        cc=(musl-gcc)
        # Debian has no libpci and no Python for musl.
        allow 'test_(as|without)_root' 'the Python for cocotbext-pcie may have another C library'
    fi
    allow_for_either_table '^skip: '
    [[ -f ${PCI_DUMPS:-$top_srcdir/../shared/pci-dumps}/expected.tsv ]] || allow 'test_as_(hex|text|they_are)'
    (($(nproc) > 1)) || allow 'the host seldom ran both cores at once'
    # Only a full run installs it.
    python3 -c 'import cocotbext.pcie' 2>/dev/null || allow 'cocotbext-pcie is not installed'
    ;;
tests/system/wide.sh)
    allow a_page_mapped_twice_loses_no_update a_load_through_a_second_mapping_is_whole
    allow_for_either_table "^skip: the table's suites: "
    command -v micromamba >/dev/null || allow 'scripts/fetch-gcc16 has not been run'
    ;;
tests/restartable/arm64.sh) allow "${about_x86[@]}" "${about_keys[@]}" ;;
tests/shared/malta.sh) allow "${about_stepping[@]}" ;;
tests/cuda/*)
    allow 'sm_(75|80): (.*: )?'{a_cluster_shares_each_of_its_blocks_locks,the_header_and_the_library_agree_on_16_bytes}
    # A GPU has its own generation, and does not count its locks.
    if [[ -e /dev/nvidiactl ]]; then allow "on this machine's GPU: .*"; else allow 'there is no GPU' 'no CUDA device'; fi
    command -v nvcc >/dev/null || [[ -x ${CUDA_PATH:-/usr/local/cuda}/bin/nvcc ]] || allow 'configure found no CUDA toolkit.*'
    ;;
# These two single-step a program, which only x86 can do to itself.
'tests/ports/linux.sh arm-linux-gnueabihf' | 'tests/ports/linux.sh s390x-linux-gnu')
    allow nothing_touches_an_object_once_its_value_shows remapping_never_captures_other_memory
    ;;
'tests/ports/linux.sh aarch64-linux-gnu') command -v micromamba >/dev/null || allow 'scripts/fetch-gcc16 has not been run' ;;
'tests/ports/linux.sh m68k-linux-gnu') allow feraiseexcept_raises_each_flag ;;
'tests/system/recipes.sh conda') command -v micromamba >/dev/null || allow 'micromamba is not installed' ;;
tests/firmware/sections.sh) allow 'the host seldom ran both cores at once' ;;
tests/system/bsd.sh*) allow 'this compiler has no libatomic to compare with' ;;
'tests/system/builds.sh generic') allow "${about_x86[0]}" race_on_16_bytes ;;
esac
