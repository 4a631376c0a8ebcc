/* The part of PTX that the library and the tests' kernels use, parsed. Anything else is refused. */
#ifndef TESTS_PTX_MODULE_H
#define TESTS_PTX_MODULE_H

#include "support/abi.h"

// clang-format off
#define OPCODES(X) \
    X(add) X(addc) X(sub) X(subc) X(mul) X(mad) X(div) X(rem) X(neg) X(min) X(max) X(and) X(or) \
    X(xor) X(not) X(shl) X(shr) X(shf) X(bfe) X(bfi) X(prmt) X(mov) X(cvt) X(cvta) X(selp) X(setp) \
    X(isspacep) X(mapa) X(getctarank) X(ld) X(st) X(atom) X(exch) X(cas) X(fence) X(nanosleep) \
    X(fma) X(activemask) X(shfl) X(vote) X(match) X(redux) X(mbarrier) \
    X(bar) X(barrier) X(bra) X(brx) X(call) X(ret) X(trap)
#define MODIFIERS(X) \
    X(cc) X(lo) X(hi) X(wide) X(l) X(r) X(wrap) X(rn) X(uni) X(idx) X(v2) X(v4) X(eq) X(ne) X(lt) X(le) X(gt) X(ge) \
    X(to) X(param) X(local) X(global) X(const) X(shared) X(cluster) X(nc) X(volatile) X(relaxed) \
    X(acquire) X(release) X(acq_rel) X(sc) X(cta) X(gpu) X(sys) X(sync) X(arrive) X(wait) \
    X(noftz) X(warp) X(up) X(down) X(bfly) X(any) X(all) X(ballot) X(abs) X(NaN) X(init) X(inval) \
    X(arrive_drop) X(noComplete) X(expect_tx) X(complete_tx) X(test_wait) X(try_wait) X(parity) \
    X(pending_count) X(mbarrier_init)
// clang-format on

#define AS_OPCODE(name) OP_##name,
#define AS_MODIFIER(name) MOD_##name,
enum opcode { OPCODES(AS_OPCODE) };
enum modifier { MODIFIERS(AS_MODIFIER) };
#define HAS(instruction, name) ((int)((instruction)->modifiers >> MOD_##name & 1))

/* Those before GRIDID have x, y and z. The lane masks are eq, lt, le, gt and ge. */
enum special {
    TID = 0,
    NTID = 3,
    CTAID = 6,
    NCTAID = 9,
    CLUSTERID = 12,
    GRIDID = 15,
    CLUSTER_CTARANK,
    GLOBALTIMER,
    LANEID,
    LANEMASKS,
    SPECIALS = LANEMASKS + 5
};

enum { WARP_SIZE = 32 };

/* A parameter or a variable is a place in the frame. An address adds `number` to its base. */
struct operand {
    enum { NUMBER, REGISTER, FRAME, SPECIAL } base;
    int index;
    int64_t number;
    const char *name; /* of a label or a function, until the end of the parse */
};

struct type {
    unsigned bits;
    bool is_signed;
    bool is_float;
    bool is_brain; /* bf16 */
    bool is_pair;  /* of such numbers, in one register */
};

enum { MOST_OPERANDS = 16, SLOT = 32, SHARED_BYTES = 1 << 14, CONSTANT_BYTES = 1 << 12 };

struct instruction {
    char *text;
    enum opcode opcode;
    enum opcode atomic; /* what an atom or a redux does */
    u16 modifiers;
    bool is_true_of_nan;
    struct type type;
    struct type source_type;
    int guard; /* a predicate register, or -1 */
    bool guard_is_negated;
    bool opens_with_list; /* a call with a result, or a move that unpacks */
    bool has_predicate;   /* as a second result, after a bar */
    const struct function *callee;
    size_t operand_count;
    struct operand *operands;
};

struct variable {
    size_t offset;
    size_t size;
};

/* The frame holds the result, the parameters and the local variables. */
struct function {
    const char *name;
    struct instruction *code;
    size_t length;
    struct variable result;
    struct variable parameters[MOST_OPERANDS];
    size_t parameter_count;
    size_t registers;
    size_t frame_size;
};

extern unsigned char constant_memory[CONSTANT_BYTES];

/* In the files that ATOMRT_TEST_PTX names, with colons between them. */
const struct function *find_function(const char *name);

/* Sets everything that the instruction's text says. */
void parse_mnemonic(struct instruction *instruction);

__attribute__((noreturn, format(printf, 1, 2))) void reject(const char *format, ...);

#endif
