/* What the completer models share. */
#ifndef ATOMRT_BUS_MODEL_H
#define ATOMRT_BUS_MODEL_H

#include "atomrt/models.h"
#include "base/operation.h"
#include "driver.h"

/* Through the ABI, so that they exclude the program's own atomics whatever the size. */
void host_load(size_t size, void *object, void *result, int model) __asm__("__atomic_load");
void host_store(size_t size, void *object, const void *desired,
                int model) __asm__("__atomic_store");
bool host_cas(size_t size, void *object, void *expected, const void *desired, int success,
              int failure) __asm__("__atomic_compare_exchange");

/* Null unless all `size` bytes are in the memory. */
INLINE unsigned char *locate(const struct atomrt_model_memory *memory, uint64_t address,
                             size_t size)
{
    uint64_t offset = address - memory->address;
    return offset < memory->size && size <= memory->size - offset
               ? (unsigned char *)memory->bytes + offset
               : NULL;
}

INLINE uint64_t to_number(const unsigned char *bytes, size_t size, bool big_endian)
{
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | bytes[big_endian ? i : size - 1 - i];
    return number;
}

INLINE void from_number(unsigned char *bytes, size_t size, bool big_endian, uint64_t number)
{
    for (size_t i = 0; i < size; i++, number >>= 8)
        bytes[big_endian ? size - 1 - i : i] = (unsigned char)number;
}

/* For up to 8 bytes. Leaves the previous ones in `old`. */
INLINE void update_host(unsigned char *object, size_t size, bool big_endian,
                        enum operation operation, uint64_t operand, unsigned char *old)
{
    unsigned char next[8];
    host_load(size, object, old, __ATOMIC_RELAXED);
    do
        from_number(next, size, big_endian,
                    (uint64_t)apply(operation, size, to_number(old, size, big_endian), operand));
    while (!host_cas(size, object, old, next, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED));
}

INLINE void compare_host(unsigned char *object, size_t size, const unsigned char *compare,
                         const unsigned char *desired, unsigned char *old)
{
    copy_bytes(old, compare, size);
    host_cas(size, object, old, desired, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

/* A number below `limit`, or always 0 if the seed is. Xorshift never reaches 0 from elsewhere. */
INLINE unsigned shuffled(uint32_t *seed, unsigned limit)
{
    *seed ^= *seed << 13;
    *seed ^= *seed >> 17;
    *seed ^= *seed << 5;
    return *seed % limit;
}

INLINE bool stalls(uint32_t *seed)
{
    return shuffled(seed, 4) == 3;
}

#endif
