/* Four calls, whose cost in code is documented. */
#include "support/abi.h"

void start(void *object, const void *value);

void start(void *object, const void *value)
{
    lib_fetch_add_4(object, 1, SEQ_CST);
    lib_fetch_xor_8(object, 1, SEQ_CST);
    lib_store(24, object, value, SEQ_CST);
    sync_fetch_add_4(object, 1);
}
