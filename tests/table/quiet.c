/* Uses the table and misaligned integers without contention. NO_CALLS leaves the library out. */
#include "support/abi.h"

int main(void)
{
    static unsigned char object[20000];
    static unsigned char buffers[2][sizeof object];
    int failures = 0;
#ifndef NO_CALLS
    for (size_t size = 17; size < sizeof object; size += size / 4) {
        lib_load(size, object, buffers[0], SEQ_CST);
        lib_store(size, object, buffers[0], SEQ_CST);
        lib_exchange(size, object, buffers[0], buffers[1], SEQ_CST);
        lib_exchange(size, object, buffers[0], buffers[0], SEQ_CST);
        buffers[0][0]++;
        failures += lib_cas(size, object, buffers[0], buffers[1], SEQ_CST, SEQ_CST);
        failures += !lib_cas(size, object, buffers[0], buffers[1], SEQ_CST, SEQ_CST);
    }
    for (size_t offset = 0; offset < 128; offset++)
        failures += lib_load_2(object + offset, SEQ_CST) +
                    (int)lib_load_4(object + offset, SEQ_CST) +
                    (int)lib_load_8(object + offset, SEQ_CST);
#endif
    return failures + buffers[0][0] + object[0];
}
