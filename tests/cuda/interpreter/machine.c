#include "machine.h"

#include "arithmetic.h"
#include "mbarrier.h"
#include "spaces.h"
#include "warp.h"

#include <string.h>

void (*observe)(const char *instruction, uint64_t address);

struct frame {
    u16 *registers;
    size_t base; /* in the thread's stack, which is how local addresses count */
    bool carry;
};

static u16 value_of(const struct frame *frame, const struct operand *operand)
{
    u16 base = operand->base == REGISTER  ? frame->registers[operand->index]
               : operand->base == FRAME   ? frame->base + (size_t)operand->index
               : operand->base == SPECIAL ? self->specials[operand->index]
                                          : 0;
    return base + (u16)operand->number;
}

#define IN(i) value_of(frame, &at->operands[i])
#define OUT(i) frame->registers[at->operands[i].index]

static u16 read_memory(const void *address, struct type type)
{
    u16 value = 0;
    memcpy(&value, address, type.bits / 8);
    return extend(value, type);
}

static void update_memory(struct frame *frame, const struct instruction *at)
{
    size_t size = at->type.bits / 8;
    unsigned char *address = locate(at, (uint64_t)IN(1), size);
    u16 old = read_memory(address, at->type);
    u16 next = compute(at, at->atomic, (u16[4]){old, IN(2), IN(3)});
    memcpy(address, &next, size);
    OUT(0) = old;
}

/* A vector is aligned as a whole, but is not one access. */
static void access_memory(struct frame *frame, const struct instruction *at)
{
    size_t size = at->type.bits / 8;
    size_t count = HAS(at, v4) ? 4 : HAS(at, v2) ? 2 : 1;
    uint64_t start = (uint64_t)IN(at->opcode == OP_ld ? count : 0);
    for (size_t i = 0; i < count; i++) {
        unsigned char *address = locate(at, start, count * size) + i * size;
        if (at->opcode == OP_ld)
            OUT(i) = read_memory(address, at->type);
        else
            memcpy(address, &(u16){IN(i + 1)}, size);
    }
}

static void move(struct frame *frame, const struct instruction *at)
{
    size_t parts = at->operand_count - 1;
    unsigned bits = at->type.bits / (unsigned)parts;
    u16 whole = at->opens_with_list ? IN(parts) : 0;
    for (size_t i = 0; i < parts; i++) {
        if (at->opens_with_list)
            OUT(i) = narrow(whole >> i * bits, bits);
        else
            whole |= narrow(IN(i + 1), bits) << i * bits;
    }
    if (!at->opens_with_list)
        OUT(0) = whole;
}

static void add_with_carry(struct frame *frame, const struct instruction *at)
{
    bool carry = frame->carry && (at->opcode == OP_addc || at->opcode == OP_subc);
    u16 a = narrow(IN(1), at->type.bits);
    u16 b = narrow(IN(2), at->type.bits);
    OUT(0) = at->opcode == OP_add || at->opcode == OP_addc ? a + b + carry : a - b - carry;
    if (HAS(at, cc))
        frame->carry = OUT(0) >> at->type.bits & 1;
}

static void make_call(struct frame *frame, const struct instruction *at)
{
    void *arguments[MOST_OPERANDS];
    size_t first = at->opens_with_list ? 2 : 1;
    for (size_t i = first; i < at->operand_count; i++)
        arguments[i - first] = self->stack + IN(i);
    invoke(at->callee, arguments, at->operand_count - first,
           at->opens_with_list ? self->stack + IN(0) : NULL);
}

static void join_collective(struct frame *frame, const struct instruction *at)
{
    size_t results = at->opcode == OP_bar ? 0 : 1 + at->has_predicate;
    u16 sources[MOST_OPERANDS] = {0};
    for (size_t i = results; i < at->operand_count; i++)
        sources[i - results] = IN(i);
    struct outcome outcome = run_collective(at, sources, at->operand_count - results);
    if (results > 0)
        OUT(0) = outcome.value;
    if (results > 1)
        OUT(1) = outcome.predicate;
}

static void use_mbarrier(struct frame *frame, const struct instruction *at)
{
    if (HAS(at, pending_count)) {
        OUT(0) = pending_count((uint64_t)IN(1));
        return;
    }
    size_t results =
        HAS(at, arrive) || HAS(at, arrive_drop) || HAS(at, test_wait) || HAS(at, try_wait);
    uint64_t result = run_mbarrier(at, (uint64_t)IN(results),
                                   at->operand_count > results + 1 ? (uint64_t)IN(results + 1) : 1);
    if (results)
        OUT(0) = result;
}

static void execute(struct frame *frame, const struct instruction *at)
{
    switch (at->opcode) {
    case OP_ld:
    case OP_st: access_memory(frame, at); break;
    case OP_atom: update_memory(frame, at); break;
    case OP_mov: move(frame, at); break;
    case OP_call: make_call(frame, at); break;
    case OP_cvta:
    case OP_isspacep:
    case OP_getctarank:
    case OP_mapa: OUT(0) = translate(at, (uint64_t)IN(1), (uint32_t)IN(2)); break;
    case OP_nanosleep: break;
    case OP_trap: abandon_grid();
    case OP_activemask: OUT(0) = gather_active_lanes(at); break;
    case OP_shfl:
    case OP_vote:
    case OP_match:
    case OP_redux: join_collective(frame, at); break;
    case OP_mbarrier: use_mbarrier(frame, at); break;
    case OP_bar:
    case OP_barrier:
        if (HAS(at, warp))
            join_collective(frame, at);
        else if (!HAS(at, arrive))
            HAS(at, cluster) ? wait_for_cluster() : wait_for_block();
        break;
    case OP_fence:
        if (observe)
            observe(at->text, 0);
        break;
    case OP_add:
    case OP_addc:
    case OP_sub:
    case OP_subc:
        if (!at->type.is_float && !at->type.is_pair) {
            add_with_carry(frame, at);
            break;
        }
        /* fall through */
    default: OUT(0) = compute(at, at->opcode, (u16[4]){IN(1), IN(2), IN(3), IN(4)});
    }
}

static void run_body(struct frame *frame, const struct function *function)
{
    for (const struct instruction *next = function->code;;) {
        const struct instruction *at = next++;
        if (at == function->code + function->length)
            reject("%s runs off its end", function->name);
        if (at->guard >= 0 && (frame->registers[at->guard] & 1) == at->guard_is_negated)
            continue;
        if (at->opcode == OP_ret)
            return;
        if (at->opcode == OP_bra)
            next = function->code + IN(0);
        else if (at->opcode == OP_brx)
            next = function->code + function->code[IN(1)].operands[(uint32_t)IN(0)].number;
        else
            execute(frame, at);
    }
}

void invoke(const struct function *function, void *const *arguments, size_t count, void *result)
{
    if (!function->code || count != function->parameter_count)
        reject("no function %s with %zu parameters", function->name, count);
    u16 registers[function->registers + 1];
    memset(registers, 0xa5, sizeof registers);
    struct frame frame = {registers, self->stack_used, false};
    unsigned char *variables = self->stack + frame.base;
    self->stack_used += function->frame_size;
    if (self->stack_used > STACK_BYTES / 2)
        reject("stack overflow");
    memset(variables, 0xa5, function->frame_size);
    for (size_t i = 0; i < count; i++)
        memcpy(variables + function->parameters[i].offset, arguments[i],
               function->parameters[i].size);
    run_body(&frame, function);
    if (result)
        memcpy(result, variables + function->result.offset, function->result.size);
    self->stack_used = frame.base;
}

u16 call_function(const struct function *function, const u16 *arguments, size_t count)
{
    void *places[MOST_OPERANDS];
    for (size_t i = 0; i < count; i++)
        places[i] = (void *)&arguments[i];
    u16 result = 0;
    invoke(function, places, count, &result);
    return result;
}
