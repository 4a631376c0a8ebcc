#!/bin/bash
# The protocol holds in every scenario, and fails when any one step is left out.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need spin gcc

model=$top_srcdir/tests/model/portable.pml

# verdict ERRORS SCENARIO [-DFLAG...]: an exhaustive search finds that many errors.
verdict() {
    local errors=$1 scenario=$2
    shift 2
    spin -a "-DSCENARIO=$scenario" "$@" "$model"
    gcc -w -DSAFETY -DCOLLAPSE -DMEMLIM=4096 pan.c -o pan
    ./pan -n -m100000 -w22 | tee report
    grep -q "errors: $errors\$" report
    fails grep -Eq 'too small|out of memory|MEMLIM' report
}

for scenario in COUNTING STORE_BUFFERING SLOT_MATE MAPPED_TWICE STOPPED_WRITER THREE_WRITERS HAND_OFF; do
    check "$scenario, total store order" verdict 0 $scenario
    check "$scenario, weak order" verdict 0 $scenario -DWEAK
done
for scenario in COUNTING STORE_BUFFERING MAPPED_TWICE; do
    check "$scenario, membarrier refused" verdict 0 $scenario -DNO_MEMBARRIER
done

rejects_staging_the_new_value() {
    verdict 1 HAND_OFF -DSTAGES_NEW_VALUE "$@"
    grep 'assertion violated.*reused' report
}
check "staging the new value breaks reuse, total store order" rejects_staging_the_new_value
check "staging the new value breaks reuse, weak order" rejects_staging_the_new_value -DWEAK

# Each step, and a scenario that needs it.
mutations="take_slot COUNTING
stage_value HAND_OFF
describe_write SLOT_MATE
make_sequence_odd SLOT_MATE
make_sequence_even SLOT_MATE
give_slot_back COUNTING
wake_sleepers COUNTING
count_wake_up MAPPED_TWICE
reader_checks_owner STORE_BUFFERING
reader_checks_odd COUNTING
reader_checks_target SLOT_MATE
reader_waits_if_ambiguous MAPPED_TWICE
reader_fences_writer STORE_BUFFERING
reader_fences_before_stage STORE_BUFFERING
reader_rechecks_sequence COUNTING
sleeper_sets_flag COUNTING
sleeper_fences_owner COUNTING
sleeper_rechecks_owner COUNTING
sleeper_rechecks_sequence STOPPED_WRITER
futex_compares COUNTING
sleep_times_out COUNTING -DNO_MEMBARRIER
fence_before_odd SLOT_MATE -DWEAK
fence_after_odd SLOT_MATE -DWEAK
fence_before_even SLOT_MATE -DWEAK
fence_after_even SLOT_MATE -DWEAK
fence_before_giving_back COUNTING -DWEAK
fence_after_giving_back COUNTING -DWEAK"

check "every step of the model is left out once" diff <(cut -d' ' -f1 <<<"$mutations") \
    <(sed -n 's/^#define \([a-z_]*\) [0-9]*$/\1/p' "$model")
while read -r step scenario flag; do
    check "fails without $step" verdict 1 "$scenario" "-DOMIT=$step" ${flag:+"$flag"}
done <<<"$mutations"
