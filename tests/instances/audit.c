/* An LD_AUDIT module that uses the table. One that declines is unloaded with its libraries. */
#include "support/abi.h"

#ifndef ACCEPTS
#define ACCEPTS 0
#endif

unsigned la_version(unsigned version);

unsigned la_version(unsigned version)
{
    static uint64_t object[4];
    lib_store(sizeof object, object, (uint64_t[4]){version}, SEQ_CST);
    return ACCEPTS ? (unsigned)object[0] : 0;
}
