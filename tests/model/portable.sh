#!/bin/bash
# The portable protocol holds in every scenario, and fails when any one step is left out.
# shellcheck source=tests/model/spin.sh
. "$(dirname "$0")/spin.sh"

for scenario in COUNTING STORE_BUFFERING SLOT_MATE MAPPED_TWICE STOPPED_WRITER THREE_WRITERS HAND_OFF; do
    check "$scenario, total store order" verdict 0 $scenario
    check "$scenario, weak order" verdict 0 $scenario -DWEAK
done
for scenario in COUNTING STORE_BUFFERING MAPPED_TWICE STOPPED_WRITER; do
    check "$scenario, the owner fences" verdict 0 $scenario -DOWNER_FENCES
done
check "COUNTING, the owner fences, weak order" verdict 0 COUNTING -DOWNER_FENCES -DWEAK

rejects_staging_the_new_value() {
    verdict 1 HAND_OFF -DSTAGES_NEW_VALUE "$@"
    grep 'assertion violated.*reused' report
}
check "staging the new value breaks reuse, total store order" rejects_staging_the_new_value
check "staging the new value breaks reuse, weak order" rejects_staging_the_new_value -DWEAK

# Time-outs would turn a hang into endless polling, so the steps that prevent one have -DOWNER_FENCES.
leave_out_each_step "take_slot COUNTING
stage_value HAND_OFF
describe_write SLOT_MATE
make_sequence_odd SLOT_MATE
make_sequence_even SLOT_MATE
give_slot_back COUNTING -DOWNER_FENCES
wake_sleepers COUNTING -DOWNER_FENCES
count_wake_up MAPPED_TWICE -DOWNER_FENCES
reader_checks_owner STORE_BUFFERING
reader_checks_odd COUNTING
reader_checks_target SLOT_MATE
reader_waits_if_ambiguous MAPPED_TWICE
reader_fences_writer STORE_BUFFERING
reader_fences_before_stage STORE_BUFFERING
reader_rechecks_sequence COUNTING
sleeper_sets_flag COUNTING -DOWNER_FENCES
sleeper_rechecks_owner COUNTING -DOWNER_FENCES
sleeper_rechecks_sequence STOPPED_WRITER -DOWNER_FENCES
futex_compares COUNTING -DOWNER_FENCES
sleep_times_out COUNTING
fence_before_odd SLOT_MATE -DWEAK
fence_after_odd SLOT_MATE -DWEAK
fence_before_even SLOT_MATE -DWEAK
fence_after_even SLOT_MATE -DWEAK
fence_before_giving_back COUNTING -DWEAK
owner_fences_for_itself STORE_BUFFERING -DOWNER_FENCES"
