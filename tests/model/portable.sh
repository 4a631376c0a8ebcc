#!/bin/bash
# The portable protocol holds in every scenario, and fails when any one step is left out.
# shellcheck source=tests/model/spin.sh
. "$(dirname "$0")/spin.sh"

for scenario in COUNTING STORE_BUFFERING SLOT_MATE MAPPED_TWICE STOPPED_WRITER THREE_WRITERS HAND_OFF; do
    check "$scenario, total store order" verdict 0 $scenario
    check "$scenario, weak order" verdict 0 $scenario -DWEAK
done
for scenario in COUNTING STORE_BUFFERING MAPPED_TWICE STOPPED_WRITER; do
    check "$scenario, without time-outs" verdict 0 $scenario -DNO_TIME_OUTS
done
check "COUNTING, without time-outs, weak order" verdict 0 COUNTING -DNO_TIME_OUTS -DWEAK

rejects_staging_the_new_value() {
    verdict 1 HAND_OFF -DSTAGES_NEW_VALUE "$@"
    grep 'assertion violated.*reused' report
}
check "staging the new value breaks reuse, total store order" rejects_staging_the_new_value
check "staging the new value breaks reuse, weak order" rejects_staging_the_new_value -DWEAK

check "total store order too needs the trailing fence" verdict 1 STORE_BUFFERING -DOMIT=fence_before_giving_back

# Time-outs would turn a hang into endless polling, so the steps that prevent one have -DNO_TIME_OUTS.
leave_out_each_step "take_slot COUNTING
stage_value HAND_OFF
describe_write SLOT_MATE
make_version_odd SLOT_MATE
make_version_even SLOT_MATE
give_slot_back COUNTING -DNO_TIME_OUTS
wake_sleepers COUNTING -DNO_TIME_OUTS
count_wake_up MAPPED_TWICE -DNO_TIME_OUTS
reader_checks_odd COUNTING
reader_checks_target SLOT_MATE
reader_waits_if_ambiguous MAPPED_TWICE
reader_rechecks_version COUNTING
sleeper_sets_flag COUNTING -DNO_TIME_OUTS
sleeper_rechecks_owner COUNTING -DNO_TIME_OUTS
sleeper_rechecks_version STOPPED_WRITER -DNO_TIME_OUTS
futex_compares COUNTING -DNO_TIME_OUTS
sleep_times_out COUNTING
fence_before_odd SLOT_MATE -DWEAK
fence_after_odd SLOT_MATE -DWEAK
fence_before_even SLOT_MATE -DWEAK
fence_after_even SLOT_MATE -DWEAK
fence_before_giving_back COUNTING -DWEAK
fence_after_giving_back STORE_BUFFERING -DNO_TIME_OUTS"
