/*
 * One slot of the portable table. portable.sh runs it, and memory.pml has further options.
 *
 *   -DSCENARIO=...     which threads run
 *   -DNO_TIME_OUTS     not Linux: sleeps last until woken, so the owner fences after giving back
 *   -DSTAGES_NEW_VALUE the protocol of release 0.1.0, which HAND_OFF must reject
 */
#define COUNTING 1
#define STORE_BUFFERING 2
#define SLOT_MATE 3
#define MAPPED_TWICE 4
#define STOPPED_WRITER 5
#define THREE_WRITERS 6
#define HAND_OFF 7

#define take_slot 1
#define stage_value 2
#define describe_write 3
#define make_version_odd 4
#define make_version_even 5
#define give_slot_back 6
#define wake_sleepers 7
#define count_wake_up 8
#define reader_checks_odd 9
#define reader_checks_target 10
#define reader_waits_if_ambiguous 11
#define reader_rechecks_version 12
#define sleeper_sets_flag 13
#define sleeper_rechecks_owner 14
#define sleeper_rechecks_version 15
#define futex_compares 16
#define sleep_times_out 17
#define fence_before_odd 18
#define fence_after_odd 19
#define fence_before_even 20
#define fence_after_even 21
#define fence_before_giving_back 22
#define fence_after_giving_back 23
#ifdef STAGES_NEW_VALUE
#define STAGED value
#else
#define STAGED LOAD(base)
#endif

/* Words of memory. The object and the stage have two each, so that they can tear. */
#define OWNER 0
#define VERSION 1
#define WAKEUPS 2
#define TARGET 3
#define STAGE 4
#define OBJECT 6
#define MATE 8
#define NATIVE 10
#define WORDS 11

/* Addresses a writer can use: the object's, another object's, or a second mapping of the object. */
#define SAME 0
#define OTHER 1
#define ALIAS 2

#define WIPED 7

#define BUFFER_SIZE 10
#include "memory.pml"

#ifdef NO_TIME_OUTS
#define TIMES_OUT false
#else
#define TIMES_OUT true
#endif

bool asleep[THREADS];
byte finished;
byte outcome[2];

/* atomrt_sleep_on */
inline sleep_on(version) {
    d_step {
        DRAINED;
        if
        :: DOES(sleeper_sets_flag) -> memory[WAKEUPS] = memory[WAKEUPS] | 1
        :: else
        fi;
        wakeups = memory[WAKEUPS]
    };
    if
    :: DOES(sleeper_rechecks_owner) && memory[OWNER] == 0
    :: else ->
        if
        :: DOES(sleeper_rechecks_version) && memory[VERSION] != version
        :: else ->
            asleep[me] = (memory[WAKEUPS] == wakeups || !DOES(futex_compares));
            d_step { !asleep[me] || (TIMES_OUT && DOES(sleep_times_out)); asleep[me] = false }
        fi
    fi;
    wakeups = 0
}

inline take() {
    do
    :: d_step { DRAINED && (memory[OWNER] == 0 || !DOES(take_slot)); memory[OWNER] = me + 1 }; break
    :: d_step { DRAINED && memory[OWNER] != 0; stamp = memory[VERSION] }; sleep_on(stamp); stamp = 0
    od
}

inline give_back() {
    /* A full fence where it is also seq_cst's trailing one. */
    (!(TIMES_OUT || IS_WEAK) || !DOES(fence_before_giving_back) || DRAINED);
    if
    :: DOES(give_slot_back) -> store(OWNER, 0)
    :: else
    fi;
    (TIMES_OUT || !DOES(fence_after_giving_back) || DRAINED);
    wakeups = LOAD(WAKEUPS);
    if
    :: (wakeups & 1) && DOES(wake_sleepers) ->
        if
        :: d_step {
               DRAINED && memory[WAKEUPS] == wakeups;
               memory[WAKEUPS] = (DOES(count_wake_up) -> wakeups + 1 : wakeups - 1)
           };
           d_step { asleep[0] = false; asleep[1] = false; asleep[2] = false }
        :: DRAINED && memory[WAKEUPS] != wakeups
        fi
    :: else
    fi;
    wakeups = 0
}

/* Adds 1 to both words, as a successful compare-and-swap would. May stop for good at any step. */
#define MAY_STOP if :: stops -> goto stopped :: true fi
inline write(address) {
    take();
    MAY_STOP;
    base = (address == OTHER -> MATE : OBJECT);
    value = LOAD(base) + 1;
    if
    :: DOES(stage_value) -> staged = STAGED; store(STAGE, staged); store(STAGE + 1, staged); staged = 0
    :: else
    fi;
    if
    :: DOES(describe_write) -> store(TARGET, address)
    :: else
    fi;
    stamp = LOAD(VERSION);
    weak_fence(fence_before_odd);
    if
    :: DOES(make_version_odd) -> store(VERSION, stamp + 1)
    :: else
    fi;
    weak_fence(fence_after_odd);
    store(base, value);
    MAY_STOP;
    store(base + 1, value);
    weak_fence(fence_before_even);
    if
    :: DOES(make_version_even) -> store(VERSION, stamp + 2)
    :: else
    fi;
    d_step { stamp = 0; value = 0; base = 0 };
    weak_fence(fence_after_even);
    store(STAGE, WIPED); /* one word shows a wipe that comes too soon or too late */
    MAY_STOP;
    give_back()
}

/* atomrt_portable_load, whose first pass is the fast path. */
#define MUST_WAIT WORDS
inline read() {
    do
    :: stamp = memory[VERSION];
       base = OBJECT;
       if
       :: (stamp & 1) && DOES(reader_checks_odd) ->
           value = memory[TARGET];
           if
           :: value == SAME || !DOES(reader_checks_target) -> base = STAGE
           :: value == ALIAS && DOES(reader_checks_target) && DOES(reader_waits_if_ambiguous) -> base = MUST_WAIT
           :: else
           fi
       :: else
       fi;
       if
       :: base == MUST_WAIT -> sleep_on(stamp)
       :: else ->
           value = memory[base];
           second = memory[base + 1];
           if
           :: memory[VERSION] == stamp || !DOES(reader_rechecks_version) -> break
           :: else
           fi
       fi;
       d_step { stamp = 0; base = 0; value = 0; second = 0 }
    od;
    atomic {
        assert(value == second); /* not torn */
        assert(value >= latest && value <= 3); /* never backwards, never the other object's */
        latest = value;
        reused = (SCENARIO == HAND_OFF && value == 2);
        stamp = 0; base = 0; value = 0; second = 0
    }
}

proctype writer(byte me; byte first; byte then) {
    byte stamp, wakeups, base, value, staged;
    bool stops = false;
    write(first);
    if
    :: SCENARIO == STORE_BUFFERING -> outcome[0] = LOAD(NATIVE)
    :: then != WORDS -> stops = (SCENARIO == STOPPED_WRITER); write(then)
    :: else
    fi;
stopped:
    finished++
}

proctype reader(byte me; byte loads) {
    byte stamp, wakeups, base, value, second, latest;
    if
    :: SCENARIO == STORE_BUFFERING -> memory[NATIVE] = 1 /* seq_cst, so not left in the buffer */
    :: else
    fi;
    do
    :: loads > 0 -> read(); loads--
    :: else -> break
    od;
    atomic { outcome[1] = latest; finished++ }
}

/* A thread that sleeps for ever is an invalid end state, and keeps `finished` short. */
#define NOTHING WORDS
init {
    byte threads = 2, total = 1;
    atomic {
        memory[MATE] = 9; memory[MATE + 1] = 9;
        run drain(0);
        run drain(1);
        run drain(2);
        if
        :: SCENARIO == COUNTING ->
            run writer(0, SAME, NOTHING); run writer(1, SAME, NOTHING); run reader(2, 2);
            threads = 3; total = 2
        :: SCENARIO == STORE_BUFFERING -> run writer(0, SAME, NOTHING); run reader(1, 1)
        :: SCENARIO == SLOT_MATE -> run writer(0, OTHER, SAME); run reader(1, 2)
        :: SCENARIO == MAPPED_TWICE ->
            run writer(0, ALIAS, NOTHING); run reader(1, 1); run reader(2, 1);
            threads = 3
        :: SCENARIO == STOPPED_WRITER -> run writer(0, ALIAS, SAME); run reader(1, 1)
        :: SCENARIO == HAND_OFF -> run writer(0, SAME, SAME); run reader(1, 2); total = 2
        :: SCENARIO == THREE_WRITERS ->
            run writer(0, SAME, NOTHING); run writer(1, SAME, NOTHING); run writer(2, SAME, NOTHING);
            threads = 3; total = 3
        fi
    };
    finished == threads && ALL_DRAINED;
    assert(SCENARIO == STOPPED_WRITER || (memory[OBJECT] == total && memory[OBJECT + 1] == total));
    assert(SCENARIO != STORE_BUFFERING || outcome[0] == 1 || outcome[1] == 1)
}
