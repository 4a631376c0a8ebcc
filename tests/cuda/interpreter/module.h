/* The part of PTX that the library uses, parsed. Anything else is refused. */
#ifndef TESTS_PTX_MODULE_H
#define TESTS_PTX_MODULE_H

#include "support/abi.h"

// clang-format off
#define OPCODES(X) \
    X(add) X(addc) X(sub) X(subc) X(mul) X(neg) X(min) X(max) X(and) X(or) X(xor) X(not) X(shl) \
    X(shr) X(bfe) X(mov) X(cvt) X(cvta) X(selp) X(setp) X(isspacep) X(ld) X(st) X(atom) X(exch) \
    X(cas) X(fence) X(nanosleep) X(bra) X(brx) X(call) X(ret)
#define MODIFIERS(X) \
    X(cc) X(lo) X(uni) X(idx) X(v2) X(eq) X(ne) X(lt) X(le) X(gt) X(ge) X(param) X(local) \
    X(global) X(const) X(relaxed) X(acquire) X(release) X(acq_rel) X(sc) X(gpu) X(sys)
// clang-format on

#define AS_OPCODE(name) OP_##name,
#define AS_MODIFIER(name) MOD_##name,
enum opcode { OPCODES(AS_OPCODE) };
enum modifier { MODIFIERS(AS_MODIFIER) };
#define HAS(instruction, name) ((instruction)->modifiers >> MOD_##name & 1)

/* A parameter or a variable is a place in the frame. An address adds `number` to its base. */
struct operand {
    enum { NUMBER, REGISTER, FRAME } base;
    int index;
    int64_t number;
    const char *name; /* of a label or a function, until the end of the parse */
};

struct type {
    unsigned bits;
    bool is_signed;
};

enum { MOST_OPERANDS = 16, SLOT = 16 };

struct instruction {
    char *text;
    enum opcode opcode;
    enum opcode atomic; /* what an atom does */
    unsigned modifiers;
    struct type type;
    struct type source_type;
    int guard; /* a predicate register, or -1 */
    bool guard_is_negated;
    bool opens_with_list; /* a call with a result, or a move that unpacks */
    const struct function *callee;
    size_t operand_count;
    struct operand operands[MOST_OPERANDS];
};

/* The frame starts with a slot for the result and one for each parameter. */
struct function {
    const char *name;
    struct instruction *code;
    size_t length;
    size_t parameters;
    size_t registers;
    size_t frame_size;
};

/* In the file that ATOMRT_TEST_PTX names. */
const struct function *find_function(const char *name);

__attribute__((noreturn, format(printf, 1, 2))) void reject(const char *format, ...);

#endif
