/*
 * Three threads with store buffers, for the model of each table. That defines WORDS, BUFFER_SIZE and
 * OBJECT, which has two words so that it can tear.
 *
 *   -DWEAK      stores to different words leave a buffer in any order, and the code has the fences
 *               of the weakly ordered ports; otherwise x86's total store order
 *   -DOMIT=...  leave one step out; some scenario must then fail
 *
 * Loads are not reordered here. tests/ports/mapping/ checks the fences that see to that.
 */
#ifndef OMIT
#define OMIT 0
#endif
#define DOES(step) (OMIT != step)

#ifdef WEAK
#define IS_WEAK true
#else
#define IS_WEAK false
#endif
#define THREADS 3
byte memory[WORDS];
chan buffer[THREADS] = [BUFFER_SIZE] of { byte, byte };
byte buffered[THREADS * WORDS]; /* how many stores to a word a thread has pending */
byte newest[THREADS * WORDS];   /* and the last of them */
bool reused; /* a reader has seen the last write, and given the object's memory another use */

#define AT(word) (me * WORDS + (word))
#define LOAD(word) (buffered[AT(word)] > 0 -> newest[AT(word)] : memory[word])
#define DRAINED (len(buffer[me]) == 0)
#define ALL_DRAINED (len(buffer[0]) == 0 && len(buffer[1]) == 0 && len(buffer[2]) == 0)

/* A store, for use inside a d_step. A macro, because Spin overflows on an inline's long argument. */
#define put(word, stored) newest[AT(word)] = stored; buffer[me] ! word, newest[AT(word)]; buffered[AT(word)]++

inline store(word, stored) {
    d_step { put(word, stored) }
}

inline weak_fence(step) {
    (!IS_WEAK || !DOES(step) || DRAINED)
}

inline retire() {
    assert(!reused || (word != OBJECT && word != OBJECT + 1));
    memory[word] = value;
    buffered[AT(word)]--;
    if
    :: buffered[AT(word)] == 0 -> newest[AT(word)] = 0
    :: else
    fi;
    word = 0;
    value = 0
}

proctype drain(byte me) {
    byte word, value;
end:
    do
    :: atomic { buffer[me] ? word, value; retire() }
    :: atomic {
           IS_WEAK && len(buffer[me]) > 1;
           select(word : 0 .. WORDS - 1);
           if
           :: buffer[me] ?? eval(word), value; retire()
           :: buffered[AT(word)] == 0 -> word = 0
           fi
       }
    od
}
