#include "section/section.h"

#ifndef PORT_HAS_SECTION
#include "atomrt/critical.h"

/* The fences order the section against inline atomics, and serve a lock that has none itself. */
uintptr_t atomrt_section_enter(void)
{
    uintptr_t state = atomrt_enter_critical();
    port_fence(ORDER_SEQ_CST);
    return state;
}

void atomrt_section_leave(uintptr_t state)
{
    port_fence(ORDER_SEQ_CST);
    atomrt_leave_critical(state);
}
#endif

/*
 * Compilers inline aligned loads and stores of up to a word even where they call for updates, and
 * another core may be running those, so such an object must be touched in one access.
 */
void atomrt_section_copy(size_t size, void *to, const void *from)
{
    uintptr_t alignment = (uintptr_t)to | (uintptr_t)from | size;
    size_t unit = alignment & 1 ? 1 : alignment & 2 ? 2 : 4;
    if (sizeof(void *) == 8 && alignment % 8 == 0)
        unit = 8;
    for (size_t done = 0; done < size; done += unit) {
#define MOVE(N) \
    if ((N) <= sizeof(void *) && unit == (N)) \
        write_once(N, (unsigned char *)to + done, read_once(N, (const unsigned char *)from + done));
        EACH_WIDTH(MOVE)
#undef MOVE
    }
}

/* The caller's buffer may be less aligned than the object, so a small value goes through a cell. */
static NOINLINE void transfer(size_t size, void *to, const void *from)
{
    union cell cell;
    if (size <= sizeof(void *)) {
        atomrt_section_copy(size, &cell, from);
        from = &cell;
    }
    atomrt_section_copy(size, to, from);
}

void atomrt_section_load(size_t size, void *object, void *result, int model)
{
    uintptr_t state = port_enter_section(object, load_order(model));
    transfer(size, result, object);
    port_leave_section(state);
}

void atomrt_section_store(size_t size, void *object, const void *desired, int model)
{
    uintptr_t state = port_enter_section(object, store_order(model));
    transfer(size, object, desired);
    port_leave_section(state);
}

/* Pieces keep the stack small, and let `old` be the same buffer as `desired`. */
#define EACH_PIECE(done, piece) \
    for (size_t done = 0, piece; \
         (piece = size - done < sizeof(union cell) ? size - done : sizeof(union cell)); \
         done += piece)

void atomrt_section_exchange(size_t size, void *object, const void *desired, void *old, int model)
{
    uintptr_t state = port_enter_section(object, update_order(model));
    EACH_PIECE (done, piece) {
        union cell next;
        atomrt_section_copy(piece, &next, (const unsigned char *)desired + done);
        transfer(piece, (unsigned char *)old + done, (unsigned char *)object + done);
        atomrt_section_copy(piece, (unsigned char *)object + done, &next);
    }
    port_leave_section(state);
}

int atomrt_section_compare_exchange(size_t size, void *object, void *expected, const void *desired,
                                    int success_model, int failure_model)
{
    bool matches = true;
    uintptr_t state =
        port_enter_section(object, compare_exchange_order(success_model, failure_model));
    EACH_PIECE (done, piece) {
        union cell seen;
        atomrt_section_copy(piece, &seen, (unsigned char *)object + done);
        if (!same_bytes(&seen, (unsigned char *)expected + done, piece)) {
            matches = false;
            atomrt_section_copy(piece, (unsigned char *)expected + done, &seen);
        }
    }
    if (matches)
        transfer(size, object, desired);
    port_leave_section(state);
    return matches;
}
