/*
 * One slot of the restartable table. restartable.sh runs it, and memory.pml has further options.
 *
 * Each operation is a process, and a signal handler's shares a thread with the one that it
 * interrupts. Every write puts in its own number, so that one lost or repeated shows. It is an
 * exchange, or a compare-and-swap that expects the first value. Patience only delays a takeover, so
 * the model has none.
 *
 *   -DSCENARIO=...  which operations run
 *   -DDEPTH=...     how many stores a buffer holds
 *   -DMISTAKES=...  how often an owner that still moves is taken for stopped
 *   -DPREEMPTS      the kernel may abort one restartable sequence for no reason
 *   -DHALTS         thread 0 may stop anywhere for good, and the others must still finish
 *   -DREFUSES       membarrier may be refused from any moment on
 *   -DHANDS_BACK    a taker that finds a job may return the slot to the thread that it evicted
 *   -DPINS          an operation that has been aborted may go on outside restartable sequences
 */
#define TWO_WRITERS 1
#define HAND_OFF 2 /* a reader that sees the write frees the object */
#define TWO_TAKERS 3
#define HANDLER 4
#define HANDLER_AND_TAKER 5
#define SWITCHED_CONTEXTS 6 /* the handler switches back and forth, as user-level threads do */
#define SLOT_MATE 7
#define HELPER_PASSED 8
#define CAS_HAND_OFF 9
#define CAS_AND_WRITER 10
#define MIGRATING 11 /* an operation moves to another thread, and a second one runs on its first */
#define FREES (SCENARIO == HAND_OFF || SCENARIO == CAS_HAND_OFF)

#define claim 1
#define describe_job 2
#define publish 3
#define know_of_publication 4
#define wait_for_job 5
#define make_version_even 6
#define give_slot_back 7
#define mark_owner 8
#define fence_owner 9
#define count_evictions 10
#define recheck_mark 11
#define take_back_own_slot 12
#define leave_no_name 13
#define finish_found_job 14
#define record_progress 15
#define reset_progress 16
#define guard_owner 17
#define guard_version 18
#define guard_progress 19
#define clear_progress 20
#define abort_on_signal 21
#define heed_pin 22
#define block_signals 23
#define reader_checks_owner 24
#define reader_checks_target 25
#define reader_rechecks_version 26
#define trailing_fence 27
#define fence_before_odd 28
#define fence_after_odd 29
#define fence_before_even 30
#define fence_before_giving_back 31
#define fence_before_step 32
#define fence_before_commit 33
#define compare_in_rseq 34
#define heed_comparison 35
#define record_verdict 36
#define deliver_before_publishing 37
#define read_name_in_rseq 38
#define take_back_under_same_name 39

#define OWNER 0
#define VERSION 1
#define JOB 2      /* the operation whose addresses are in the slot */
#define PROGRESS 3
#define OBJECT 4
#define MATE 6
#define OLD 8 /* each operation's buffer for the old value */
#define MISMATCHED 11 /* the verdict of the one compare-and-swap */
#define WORDS 12

#ifndef DEPTH
#define DEPTH 3
#endif
#ifndef MISTAKES
#define MISTAKES 1
#endif
#define BUFFER_SIZE 20
#include "memory.pml"

#define me thread_of[op]
#define FREE 0
#define SELF (me + 1)
#define EVICTED 4
#define PINNED 8
#define THREAD_OF(owner) ((owner) & 3)

/* Phases. The first is that of a free slot, and of a job published by one restartable sequence. */
#define PLAIN_COPY 0
#define READ_THEN_WRITE 1
#define WRITE 2
#define READ 3
#define COMPARE 4

/* How an operation starts: x86-64's one restartable sequence, a claim and then a restartable sequence, or as a job. */
#define CLAIMS_INSIDE 0
#define CLAIMS_FIRST 1
#define AS_JOB 2
#define AS_LOAD 3
#define AS_CAS 4 /* a large one, which compares inside its job */
#define EXPECTED 0

#define TORN 7
#define NUMBER(operation) ((operation) + 1)
#define VALUE_AT(base) (LOAD(base) == LOAD((base) + 1) -> LOAD(base) : TORN)

#define OPERATIONS 3
#define op _pid
#define start start_of[op]
byte operations;
byte thread_of[OPERATIONS];
byte start_of[OPERATIONS];
byte running[THREADS];    /* the operation that has each thread */
byte base_of[OPERATIONS]; /* its object */
bool inside[OPERATIONS];  /* it is in a restartable sequence, and has not been aborted */
bool pinned[OPERATIONS];  /* it works outside restartable sequences */
bool has_returned[OPERATIONS];
byte replaced; /* a bit for each value of the object that a finished exchange has returned */
byte evictions;
byte mistakes_left = MISTAKES;
bool halted, refused, signals_blocked;

/* A restartable sequence is `{ ... } unless { ABORTED }`. Its stores wait while DEPTH others are buffered. */
#define ABORTED !inside[op]
#define HAS_ROOM (len(buffer[me]) < DEPTH)
#define INSTRUCTION(statement) d_step { HAS_ROOM -> statement }
#define GUARD(step, condition) inside[op] = (!DOES(step) || condition)
#define FENCED(step, statement) d_step { HAS_ROOM && (!IS_WEAK || !DOES(step) || DRAINED) -> statement }
#define STORE_IF(step, word, stored) if :: DOES(step) -> put(word, stored) :: else fi

inline abort(whose) {
    inside[whose] = inside[whose] && pinned[whose]
}

inline save_old(whose) {
    assert(!has_returned[whose] && !reused);
    put(OLD + whose, VALUE_AT(base_of[whose]))
}

inline write_word(whose, index) {
    assert(!has_returned[whose]);
    put(base_of[whose] + index, NUMBER(whose))
}

inline try_to_own(from, to, won) {
    d_step {
        DRAINED;
        won = memory[OWNER] == from || (!DOES(claim) && from == FREE);
        memory[OWNER] = (won -> to : memory[OWNER]);
        owner = 0
    }
}

/* src/table/restartable/uncontended.c, with the ports' restartable sequences. */
inline write_in_one_rseq() {
    if
    :: start == CLAIMS_INSIDE -> try_to_own(FREE, SELF, inside[op])
    :: start == CLAIMS_FIRST ->
        try_to_own(FREE, SELF, succeeded);
        if
        :: d_step { succeeded -> version = LOAD(VERSION) & ~1 };
           INSTRUCTION(save_old(op));
           GUARD(guard_owner, LOAD(OWNER) == SELF)
        :: !succeeded
        fi
    fi;
    {
        if
        :: d_step { start == CLAIMS_INSIDE -> save_old(op) }
        :: d_step { start == CLAIMS_FIRST -> GUARD(guard_version, LOAD(VERSION) == version) };
           INSTRUCTION(STORE_IF(clear_progress, PROGRESS, PLAIN_COPY))
        fi;
        INSTRUCTION(STORE_IF(describe_job, JOB, op));
        FENCED(fence_before_odd,
               version = LOAD(VERSION); STORE_IF(publish, VERSION, version + 1); is_published = DOES(know_of_publication));
        FENCED(fence_after_odd, write_word(op, 0));
        INSTRUCTION(write_word(op, 1));
        FENCED(fence_before_even, STORE_IF(make_version_even, VERSION, version + 2));
        FENCED(fence_before_giving_back, STORE_IF(give_slot_back, OWNER, FREE); is_done = true; inside[op] = false)
    } unless { ABORTED };
    /* It knows only whether it published, and looks in the slot for the rest. */
    atomic {
        version = LOAD(VERSION);
        if
        :: !is_published || is_done
        :: else -> published = (version % 2 == 1 && LOAD(JOB) == op && DOES(wait_for_job) -> version : 255)
        fi;
        version = 0; is_published = false; succeeded = false
    }
}

#define IS_OVER (published != 0 && LOAD(VERSION) != published)
#define NAMES_US (LOAD(OWNER) & ~EVICTED) == SELF
#define IS_HELD(owner) ((owner) & PINNED && DOES(heed_pin))
#define IS_OURS(owner) (THREAD_OF(owner) == SELF && DOES(take_back_own_slot))
#define IS_STOPPED(name) ((name) == 1 && (halted || (SCENARIO == MIGRATING && has_returned[1])))
#define MAY_LEAVE (IS_OVER && !(NAMES_US && DOES(leave_no_name)))

/* src/table/restartable/takeover.c. It blocks where the code spins or naps. */
inline evict() {
    count = evictions;
    d_step {
        DRAINED;
        succeeded = memory[OWNER] == owner && evictions == count;
        if
        :: succeeded && DOES(mark_owner) && !(owner & EVICTED) ->
            owner = owner | EVICTED; memory[OWNER] = owner;
            evictions = evictions + DOES(count_evictions); count = evictions
        :: else
        fi
    };
    if
    :: succeeded && DOES(fence_owner) ->
        if
        :: d_step { refused -> succeeded = false }
        :: d_step { !refused && ALL_DRAINED -> abort(0); abort(1); abort(2) }
        fi
    :: else
    fi;
    d_step {
        succeeded = succeeded && (!DOES(recheck_mark) || (memory[OWNER] == owner && evictions == count));
        memory[OWNER] = (succeeded -> name | pin : memory[OWNER]);
        count = 0
    };
#ifdef HANDS_BACK
    /* The code pins the slot meanwhile, so it is still ours. */
    if
    :: d_step { succeeded && memory[OWNER] == name && memory[VERSION] % 2 == 1 -> memory[OWNER] = THREAD_OF(owner); succeeded = false }
    :: skip
    fi;
#endif
    owner = 0
}

/* src/table/restartable/steps.c. A pinned owner is modelled as taking the same steps, unaborted. */
#define HAS_JOB (version % 2 == 1 && (DOES(finish_found_job) || version == published))
#define COMMIT(word, stored, also) FENCED(fence_before_commit, put(word, stored); also; succeeded = true; inside[op] = false)

/* `name` is the thread's as it was when the operation looked at the owner. */
#define NAME_IN_GUARD (DOES(read_name_in_rseq) -> SELF : name)
#define NAME_IN_CLAIM (DOES(take_back_under_same_name) -> name : SELF)

inline check_guards() {
    d_step {
        !IS_WEAK || !DOES(fence_before_step) || DRAINED;
        GUARD(guard_version, pin || LOAD(VERSION) == version);
        inside[op] = inside[op] && (pin || !DOES(guard_progress) || LOAD(PROGRESS) == progress)
    }
}

inline compare() {
    assert(!has_returned[job] && !reused);
    matches = VALUE_AT(base_of[job]) == EXPECTED || !DOES(heed_comparison);
    succeeded = true;
    inside[op] = false
}

/* The comparison is a restartable sequence of its own, and the step after it records the outcome. */
inline compare_before_step() {
    if
    :: d_step { !DOES(compare_in_rseq) && version == published -> compare() }
    :: DOES(compare_in_rseq) || version != published ->
        GUARD(guard_owner, pin || LOAD(OWNER) == NAME_IN_GUARD);
        { check_guards(); d_step { compare() } } unless { ABORTED }
    fi
}

inline take_step() {
    check_guards();
    if
    :: d_step { HAS_JOB && progress == COMPARE && HAS_ROOM -> STORE_IF(record_verdict, MISMATCHED, !matches) };
       COMMIT(PROGRESS, (matches -> WRITE : READ), skip)
    :: d_step { HAS_JOB && (progress == READ_THEN_WRITE || progress == READ) && HAS_ROOM -> save_old(job) };
       if
       :: progress == READ -> COMMIT(VERSION, version + 1, skip)
       :: progress != READ && DOES(record_progress) -> COMMIT(PROGRESS, WRITE, skip)
       :: else -> INSTRUCTION(write_word(job, 0)); INSTRUCTION(write_word(job, 1)); COMMIT(VERSION, version + 1, skip)
       fi
    :: d_step { HAS_JOB && (progress == PLAIN_COPY || progress == WRITE) && HAS_ROOM -> write_word(job, 0) };
       INSTRUCTION(write_word(job, 1));
       COMMIT(VERSION, version + 1, skip)
    :: d_step { !HAS_JOB && published != 0 && HAS_ROOM -> STORE_IF(reset_progress, PROGRESS, PLAIN_COPY) };
       FENCED(fence_before_commit, put(OWNER, FREE); inside[op] = false)
    :: d_step {
           !HAS_JOB && published == 0 && HAS_ROOM;
           put(JOB, op);
           if
           :: start == AS_LOAD -> put(PROGRESS, READ)
           :: start == AS_JOB -> put(PROGRESS, READ_THEN_WRITE)
           :: start == AS_CAS -> put(PROGRESS, COMPARE)
           :: else -> /* a small object is read beforehand */
               if
               :: DOES(deliver_before_publishing) -> save_old(op)
               :: else -> held_back = VALUE_AT(base_of[op]) + 1
               fi;
               put(PROGRESS, WRITE)
           fi
       };
       COMMIT(VERSION, version | 1, published = version | 1)
    fi
}

/* src/table/restartable/any_operation.c */
inline work() {
    do
    :: !succeeded -> break
    :: d_step { succeeded -> version = LOAD(VERSION); succeeded = false };
       d_step { progress = LOAD(PROGRESS); job = LOAD(JOB) };
       if
       :: HAS_JOB && progress == COMPARE ->
           compare_before_step();
           d_step { GUARD(guard_owner, pin || LOAD(OWNER) == NAME_IN_GUARD); inside[op] = inside[op] && succeeded; succeeded = false }
       :: d_step { !(HAS_JOB && progress == COMPARE) -> GUARD(guard_owner, pin || LOAD(OWNER) == NAME_IN_GUARD) }
       fi;
       { take_step() } unless { ABORTED };
       atomic { version = 0; progress = 0; job = 0; matches = false }
    od
}

inline carry_out() {
    do
    :: MAY_LEAVE -> break
    :: atomic {
           !MAY_LEAVE && !IS_HELD(LOAD(OWNER)) && (LOAD(OWNER) == FREE || IS_OURS(LOAD(OWNER)));
           owner = LOAD(OWNER); name = SELF; choose_pin()
       };
       atomic { DRAINED; name = NAME_IN_CLAIM; try_to_own(owner, name | pin, succeeded) };
       work(); unpin()
    :: atomic {
           !MAY_LEAVE && !IS_HELD(LOAD(OWNER)) && LOAD(OWNER) != FREE && THREAD_OF(LOAD(OWNER)) != SELF &&
           !refused && (mistakes_left > 0 || IS_STOPPED(THREAD_OF(LOAD(OWNER))));
           owner = LOAD(OWNER); name = SELF; choose_pin();
           mistakes_left = (mistakes_left > 0 -> mistakes_left - 1 : 0)
       };
       evict();
       work(); unpin()
    od;
    (!DOES(trailing_fence) || DRAINED)
}

inline choose_pin() {
#ifdef PINS
    if
    :: op == 0 -> pin = PINNED; pinned[op] = true; signals_blocked = DOES(block_signals)
    :: skip
    fi
#else
    skip
#endif
}

inline unpin() {
    atomic { pin = 0; name = 0; pinned[op] = false; signals_blocked = signals_blocked && op != 0 }
}

/* src/table/loads.c, and try_to_read. One attempt: further ones add nothing. */
#define IS_QUIET (LOAD(OWNER) == FREE || (!DOES(reader_checks_owner) && version % 2 == 0))
inline try_to_read() {
    version = LOAD(VERSION);
    if
    :: succeeded = IS_QUIET
    :: version % 2 == 1 -> succeeded = base_of[LOAD(JOB)] != OBJECT || !DOES(reader_checks_target)
    :: IS_WEAK -> owner = 1 /* the relaxed look at the owner comes after the copy */
    :: FREES /* it has lost too often */
    fi;
    result = LOAD(OBJECT);
    result = (LOAD(OBJECT + 1) == result -> result : TORN);
    d_step { succeeded = succeeded || (owner && IS_QUIET); owner = 0 };
    d_step {
        is_done = succeeded && (LOAD(VERSION) == version || !DOES(reader_rechecks_version));
        result = (is_done -> result : 0); version = 0; succeeded = false
    }
}

active [OPERATIONS] proctype operation()
provided (op < operations && running[thread_of[op]] == op && !(halted && op == 0)) {
    byte version, progress, job, owner, name, count, published, result, pin, stale, held_back;
    bool succeeded, is_published, is_done, matches;
    if
    :: start == AS_LOAD -> stale = replaced; try_to_read()
    :: start == AS_JOB || start == AS_CAS
    :: else -> write_in_one_rseq()
    fi;
    if
    :: is_done -> (!IS_WEAK || DRAINED)
    :: else -> carry_out()
    fi;
    d_step {
        result = (start == AS_LOAD && is_done -> result : (held_back -> held_back - 1 : LOAD(OLD + op)));
        assert(result != TORN && result != NUMBER(op));
        assert(start != AS_CAS || LOAD(MISMATCHED) == (result != EXPECTED));
        if
        :: start == AS_LOAD ->
            assert(!(stale >> result & 1));
            reused = FREES && result == NUMBER(0);
            assert(!reused || memory[OLD] != TORN) /* the writer's old value is there too */
        :: start != AS_LOAD && base_of[op] == OBJECT && (start != AS_CAS || result == EXPECTED) ->
            assert(!(replaced >> result & 1));
            replaced = replaced | 1 << result
        :: else
        fi;
        has_returned[op] = true;
        result = 0; published = 0; stale = 0; is_done = false;
        running[me] = (me == 0 -> (op == 0 -> 1 : 0) : op)
    }
}

/* Gives thread 0 to the other of its two operations. */
proctype interrupt(byte times) {
    do
    :: d_step {
           times > 0 && !signals_blocked && !has_returned[0] && !has_returned[1];
           if
           :: DOES(abort_on_signal) -> abort(running[0])
           :: else
           fi;
           running[0] = 1 - running[0]; times--
       }
    od
}

proctype migrate() {
    d_step {
        !has_returned[0] && len(buffer[0]) == 0;
        abort(0);
        thread_of[0] = 1; running[1] = 0; running[0] = 1
    }
}

#ifdef PREEMPTS
active proctype preempt() { d_step { inside[0] -> abort(0) } }
#endif
#ifdef HALTS
active proctype halt() { halted = true }
#endif
#ifdef REFUSES
active proctype refuse() { refused = true }
#endif

#define ANY_START(which) if :: start_of[which] = CLAIMS_INSIDE :: start_of[which] = CLAIMS_FIRST :: start_of[which] = AS_JOB fi
#define HAS_ENDED(which) (has_returned[which] || (which == 0 && halted) || which >= operations)

init {
    atomic {
        operations = 2;
        thread_of[1] = 1; thread_of[2] = 2; running[1] = 1; running[2] = 2;
        base_of[0] = OBJECT; base_of[1] = OBJECT; base_of[2] = MATE; memory[JOB] = 2;
        memory[OLD] = TORN; memory[OLD + 1] = TORN; memory[OLD + 2] = TORN;
        run drain(0); run drain(1); run drain(2);
        if
        :: SCENARIO == TWO_WRITERS -> ANY_START(0); ANY_START(1)
        :: SCENARIO == HAND_OFF -> ANY_START(0); start_of[1] = AS_LOAD
        :: SCENARIO == CAS_HAND_OFF -> start_of[0] = AS_CAS; memory[OLD] = EXPECTED; start_of[1] = AS_LOAD
        :: SCENARIO == CAS_AND_WRITER -> start_of[0] = AS_CAS; memory[OLD] = EXPECTED; ANY_START(1)
        :: SCENARIO == MIGRATING -> thread_of[1] = 0; ANY_START(0); ANY_START(1); run migrate()
        :: SCENARIO == SLOT_MATE || SCENARIO == HELPER_PASSED ->
            operations = 3; base_of[2] = OBJECT; base_of[0] = MATE; start_of[2] = AS_LOAD;
            start_of[1] = (SCENARIO == HELPER_PASSED -> AS_JOB : CLAIMS_INSIDE)
        :: SCENARIO == TWO_TAKERS -> operations = 3; base_of[2] = OBJECT; start_of[1] = AS_JOB; start_of[2] = AS_JOB
        :: SCENARIO == HANDLER || SCENARIO == SWITCHED_CONTEXTS ->
            thread_of[1] = 0; ANY_START(0); ANY_START(1);
            run interrupt((SCENARIO == HANDLER -> 1 : 4))
        :: SCENARIO == HANDLER_AND_TAKER ->
            operations = 3; base_of[2] = OBJECT; thread_of[1] = 0; start_of[0] = AS_JOB; start_of[1] = AS_JOB;
            run interrupt(1)
        fi
    };
    /* Nothing can move any more. */
    timeout;
    assert(HAS_ENDED(0) && HAS_ENDED(1) && HAS_ENDED(2));
    /* A fiber may leave its old thread's name behind, which is then taken over like any other. */
    assert(halted || ((memory[OWNER] == FREE || SCENARIO == MIGRATING) && memory[VERSION] % 2 == 0));
    assert(halted || (memory[OBJECT] == memory[OBJECT + 1] && (replaced & 1) && !(replaced >> memory[OBJECT] & 1)))
}
