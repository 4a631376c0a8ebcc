/* What the tests need of libgcc, and Debian's for the lx106 leaves to the ESP8266's ROM. */
#include <stdint.h>

static uint64_t divide(uint64_t dividend, uint64_t divisor, uint64_t *remainder)
{
    uint64_t quotient = 0;
    uint64_t bit = 1;
    for (; divisor < dividend && !(divisor >> 63); bit <<= 1)
        divisor <<= 1;
    for (; bit; bit >>= 1, divisor >>= 1)
        if (dividend >= divisor) {
            dividend -= divisor;
            quotient |= bit;
        }
    *remainder = dividend;
    return quotient;
}

#define DEFINE(type, mode) \
    type __udiv##mode##3(type dividend, type divisor) \
    { \
        uint64_t remainder; \
        return (type)divide(dividend, divisor, &remainder); \
    } \
\
    type __umod##mode##3(type dividend, type divisor) \
    { \
        uint64_t remainder; \
        divide(dividend, divisor, &remainder); \
        return (type)remainder; \
    }
DEFINE(uint32_t, si)
DEFINE(uint64_t, di)

uint64_t __muldi3(uint64_t left, uint64_t right)
{
    uint64_t product = 0;
    for (; right; left <<= 1, right >>= 1)
        if (right & 1)
            product += left;
    return product;
}
