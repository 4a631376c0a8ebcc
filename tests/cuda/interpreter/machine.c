#include "machine.h"

#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

void (*observe)(const char *instruction);

static struct thread {
    _Alignas(64) unsigned char stack[STACK_BYTES];
    size_t stack_used;
    bool is_running;
    ucontext_t context;
    unsigned char host_stack[1 << 18];
} threads[MOST_GPU_THREADS], *self = threads;

static ucontext_t scheduler;
static void (*thread_body)(size_t index);

unsigned char *spare_stack(void)
{
    return self->stack + STACK_BYTES / 2;
}

static void start_body(void)
{
    thread_body((size_t)(self - threads));
    self->is_running = false;
}

/* Apart, because getcontext makes the compiler distrust its caller's variables. */
static __attribute__((noinline)) void prepare(struct thread *thread)
{
    getcontext(&thread->context);
    thread->context.uc_stack =
        (stack_t){.ss_sp = thread->host_stack, .ss_size = sizeof thread->host_stack};
    thread->context.uc_link = &scheduler;
    makecontext(&thread->context, start_body, 0);
    thread->is_running = true;
}

static __attribute__((noinline)) void resume(struct thread *thread)
{
    self = thread;
    if (self->is_running)
        swapcontext(&scheduler, &self->context);
}

void run_interleaved(size_t count, void (*run)(size_t index), uint32_t seed)
{
    thread_body = run;
    for (size_t i = 0; i < count; i++)
        prepare(&threads[i]);
    while (count > 0) {
        resume(&threads[next_random(&seed) % count]);
        while (count > 0 && !threads[count - 1].is_running)
            count--;
    }
    self = threads;
}

struct frame {
    u16 *registers;
    size_t base; /* in the thread's stack, which is how local addresses count */
    bool carry;
};

static u16 narrow(u16 value, unsigned bits)
{
    return bits >= 128 ? value : value & (((u16)1 << bits) - 1);
}

static u16 extend(u16 value, struct type type)
{
    value = narrow(value, type.bits);
    return type.is_signed && value >> (type.bits - 1) ? value - ((u16)1 << type.bits) : value;
}

static u16 value_of(const struct frame *frame, const struct operand *operand)
{
    u16 base = operand->base == REGISTER ? frame->registers[operand->index]
               : operand->base == FRAME  ? frame->base + (size_t)operand->index
                                         : 0;
    return base + (u16)operand->number;
}

static bool is_local(uintptr_t address)
{
    return address - (uintptr_t)self->stack < STACK_BYTES;
}

static unsigned char *locate(const struct frame *frame, const struct instruction *at,
                             size_t operand, size_t size)
{
    uintptr_t address = (uintptr_t)value_of(frame, &at->operands[operand]);
    bool has_scope = HAS(at, sys) || HAS(at, gpu);
    if (HAS(at, param) || HAS(at, local)) {
        if (address + size > STACK_BYTES)
            reject("%s outside the stack", at->text);
        address += (uintptr_t)self->stack;
    }
    if (address % size)
        reject("misaligned %s", at->text);
    if (is_local(address) && (has_scope || at->opcode == OP_atom))
        reject("%s on the stack", at->text);
    if (!is_local(address) && self->is_running)
        swapcontext(&self->context, &scheduler);
    if (has_scope && observe)
        observe(at->text);
    return (unsigned char *)address;
}

static u16 read_memory(const void *address, struct type type)
{
    u16 value = 0;
    memcpy(&value, address, type.bits / 8);
    return extend(value, type);
}

static u16 compute(const struct instruction *at, enum opcode opcode, u16 a, u16 b, u16 c)
{
    bool is_less = at->type.is_signed ? (__int128)a < (__int128)b : a < b;
    unsigned shift = (uint32_t)b < at->type.bits ? (unsigned)b : at->type.bits;
    switch (opcode) {
    case OP_add: return a + b;
    case OP_sub: return a - b;
    case OP_mul: return a * b;
    case OP_neg: return -a;
    case OP_min: return is_less ? a : b;
    case OP_max: return is_less ? b : a;
    case OP_and: return a & b;
    case OP_or: return a | b;
    case OP_xor: return a ^ b;
    case OP_not: return ~a;
    case OP_shl: return a << shift;
    case OP_shr: return a >> shift;
    case OP_bfe:
        return extend(a >> shift,
                      (struct type){.bits = (unsigned)c, .is_signed = at->type.is_signed});
    case OP_selp: return c & 1 ? a : b;
    case OP_exch: return b;
    case OP_cas: return a == b ? c : a;
    case OP_setp:
        return a == b    ? HAS(at, eq) || HAS(at, le) || HAS(at, ge)
               : is_less ? HAS(at, ne) || HAS(at, le) || HAS(at, lt)
                         : HAS(at, ne) || HAS(at, ge) || HAS(at, gt);
    default: reject("unknown instruction %s", at->text);
    }
}

#define RAW(i) value_of(frame, &at->operands[i])
#define IN(i) extend(RAW(i), at->type)
#define OUT(i) frame->registers[at->operands[i].index]

static void access_memory(struct frame *frame, const struct instruction *at)
{
    size_t size = at->type.bits / 8;
    size_t count = HAS(at, v2) ? 2 : 1;
    if (at->opcode == OP_atom) {
        unsigned char *address = locate(frame, at, 1, size);
        u16 old = read_memory(address, at->type);
        u16 next = compute(at, at->atomic, old, IN(2), IN(3));
        memcpy(address, &next, size);
        OUT(0) = old;
        return;
    }
    /* A vector is aligned as a whole, but is not one access. */
    u16 values[2];
    for (size_t i = 0; i < count; i++) {
        unsigned char *address =
            locate(frame, at, at->opcode == OP_ld ? count : 0, count * size) + i * size;
        values[i] = at->opcode == OP_ld ? read_memory(address, at->type) : RAW(i + 1);
        if (at->opcode == OP_st)
            memcpy(address, &values[i], size);
    }
    for (size_t i = 0; i < count && at->opcode == OP_ld; i++)
        OUT(i) = values[i];
}

static void move(struct frame *frame, const struct instruction *at)
{
    unsigned half = at->type.bits / 2;
    if (at->operand_count == 2) {
        OUT(0) = IN(1);
    } else if (at->opens_with_list) {
        u16 whole = RAW(2);
        OUT(0) = narrow(whole, half);
        OUT(1) = narrow(whole >> half, half);
    } else {
        OUT(0) = narrow(RAW(1), half) | narrow(RAW(2), half) << half;
    }
}

static void add_with_carry(struct frame *frame, const struct instruction *at)
{
    bool carry = frame->carry && (at->opcode == OP_addc || at->opcode == OP_subc);
    u16 a = narrow(RAW(1), at->type.bits);
    u16 b = narrow(RAW(2), at->type.bits);
    OUT(0) = at->opcode == OP_add || at->opcode == OP_addc ? a + b + carry : a - b - carry;
    if (HAS(at, cc))
        frame->carry = OUT(0) >> at->type.bits & 1;
}

static void make_call(struct frame *frame, const struct instruction *at)
{
    u16 arguments[MOST_OPERANDS];
    size_t first = at->opens_with_list ? 2 : 1;
    for (size_t i = first; i < at->operand_count; i++)
        memcpy(&arguments[i - first], self->stack + RAW(i), SLOT);
    u16 result = call_function(at->callee, arguments, at->operand_count - first);
    if (at->opens_with_list)
        memcpy(self->stack + RAW(0), &result, SLOT);
}

static void execute(struct frame *frame, const struct instruction *at)
{
    switch (at->opcode) {
    case OP_ld:
    case OP_st:
    case OP_atom: access_memory(frame, at); break;
    case OP_add:
    case OP_addc:
    case OP_sub:
    case OP_subc: add_with_carry(frame, at); break;
    case OP_mov: move(frame, at); break;
    case OP_call: make_call(frame, at); break;
    case OP_cvt: OUT(0) = extend(extend(RAW(1), at->source_type), at->type); break;
    case OP_cvta: OUT(0) = RAW(1) + (HAS(at, local) ? (uintptr_t)self->stack : 0); break;
    case OP_isspacep: OUT(0) = HAS(at, local) && is_local((uintptr_t)RAW(1)); break;
    case OP_nanosleep: break;
    case OP_fence:
        if (observe)
            observe(at->text);
        break;
    default: OUT(0) = compute(at, at->opcode, IN(1), IN(2), RAW(3));
    }
}

u16 call_function(const struct function *function, const u16 *arguments, size_t count)
{
    if (!function->code || count != function->parameters)
        reject("no function %s with %zu parameters", function->name, count);
    u16 registers[function->registers + 1];
    memset(registers, 0xa5, sizeof registers);
    struct frame *frame = &(struct frame){registers, self->stack_used, false};
    self->stack_used += function->frame_size;
    if (self->stack_used > STACK_BYTES / 2)
        reject("stack overflow");
    memset(self->stack + frame->base, 0xa5, function->frame_size);
    memcpy(self->stack + frame->base + SLOT, arguments, count * SLOT);

    for (const struct instruction *next = function->code;;) {
        const struct instruction *at = next++;
        if (at == function->code + function->length)
            reject("%s runs off its end", function->name);
        if (at->guard >= 0 && (registers[at->guard] & 1) == at->guard_is_negated)
            continue;
        if (at->opcode == OP_ret)
            break;
        if (at->opcode == OP_bra)
            next = function->code + RAW(0);
        else if (at->opcode == OP_brx)
            next = function->code + function->code[RAW(1)].operands[(uint32_t)RAW(0)].number;
        else
            execute(frame, at);
    }
    self->stack_used = frame->base;
    return read_memory(self->stack + frame->base, (struct type){128, false});
}
