#!/bin/bash
# The restartable protocol holds in every scenario, and fails when any one step is left out.
# shellcheck source=tests/model/spin.sh
. "$(dirname "$0")/spin.sh"

# A halted thread ends anywhere, so the model itself asks who has finished.
search_flags=(-E)

while read -r scenario flags; do
    # shellcheck disable=SC2086
    OPTIMISE=1 check "$scenario $flags" verdict 0 "$scenario" $flags
done <<END
TWO_WRITERS -DREFUSES -DPREEMPTS
TWO_WRITERS -DREFUSES -DPINS -DWEAK
TWO_WRITERS -DHALTS
HAND_OFF -DDEPTH=8 -DPREEMPTS -DHALTS
HAND_OFF -DWEAK -DPREEMPTS -DHALTS
CAS_HAND_OFF -DDEPTH=8 -DPREEMPTS -DHALTS
CAS_HAND_OFF -DWEAK -DPREEMPTS -DPINS
CAS_AND_WRITER -DPREEMPTS -DHALTS
CAS_AND_WRITER -DWEAK -DHANDS_BACK
MIGRATING -DPREEMPTS
HANDLER -DREFUSES -DPINS -DPREEMPTS
SWITCHED_CONTEXTS
HANDLER_AND_TAKER -DDEPTH=1 -DREFUSES
TWO_TAKERS -DDEPTH=1 -DMISTAKES=2
TWO_TAKERS -DDEPTH=1 -DMISTAKES=0 -DHALTS
TWO_TAKERS -DDEPTH=1 -DREFUSES
SLOT_MATE -DMISTAKES=0 -DWEAK
HELPER_PASSED -DDEPTH=16
END

rejects_comparing_outside_an_rseq() {
    verdict 1 CAS_HAND_OFF -DOMIT=compare_in_rseq
    grep 'assertion violated.*has_returned.*reused' report
}
check "comparing outside a restartable sequence reads the freed object" rejects_comparing_outside_an_rseq

leave_out_each_step "claim TWO_WRITERS
describe_job TWO_WRITERS
publish HAND_OFF
know_of_publication TWO_WRITERS
wait_for_job TWO_WRITERS
make_version_even HAND_OFF
give_slot_back TWO_WRITERS -DMISTAKES=0
mark_owner TWO_WRITERS
fence_owner TWO_WRITERS
count_evictions TWO_TAKERS -DDEPTH=1 -DMISTAKES=2
recheck_mark TWO_WRITERS
take_back_own_slot HANDLER
leave_no_name TWO_WRITERS -DREFUSES
finish_found_job TWO_WRITERS
record_progress TWO_WRITERS
reset_progress HAND_OFF -DPREEMPTS
guard_owner TWO_WRITERS
guard_version SWITCHED_CONTEXTS
guard_progress SWITCHED_CONTEXTS
clear_progress SWITCHED_CONTEXTS
abort_on_signal HANDLER
heed_pin TWO_WRITERS -DPINS
block_signals HANDLER -DPINS
reader_checks_owner HAND_OFF -DDEPTH=8
reader_checks_target HAND_OFF
reader_rechecks_version HAND_OFF
trailing_fence HELPER_PASSED -DDEPTH=16
fence_before_odd HAND_OFF -DWEAK
fence_after_odd HAND_OFF -DWEAK
fence_before_even HAND_OFF -DWEAK
fence_before_giving_back TWO_WRITERS -DWEAK
fence_before_step HAND_OFF -DWEAK -DPREEMPTS
fence_before_commit HAND_OFF -DWEAK
compare_in_rseq CAS_HAND_OFF
heed_comparison CAS_AND_WRITER
record_verdict CAS_AND_WRITER
deliver_before_publishing HAND_OFF -DPREEMPTS
read_name_in_rseq MIGRATING
take_back_under_same_name MIGRATING -DPREEMPTS"
