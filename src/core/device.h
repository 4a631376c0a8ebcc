/* Where the bus build takes over addresses. Every other build compiles the question away. */
#ifndef ATOMRT_CORE_DEVICE_H
#define ATOMRT_CORE_DEVICE_H

#include "atomrt/atomrt.h"
#include "base/operation.h"
#include "base/order.h"

#ifdef ATOMRT_WITH_BUS
HIDDEN bool atomrt_device_claims(size_t size, const volatile void *object);
#define DEVICE_CLAIMS(size, object) UNLIKELY(atomrt_device_claims(size, object))
#else
#define DEVICE_CLAIMS(size, object) false
#endif

/* Each mirrors its namesake in core/object.h, for an object that a device has claimed. */
HIDDEN enum atomrt_mechanism atomrt_device_mechanism(size_t size, const volatile void *object);
HIDDEN void atomrt_device_load(size_t size, void *object, void *result);
HIDDEN void atomrt_device_store(size_t size, void *object, const void *desired);
HIDDEN void atomrt_device_exchange(size_t size, void *object, const void *desired, void *old);
HIDDEN bool atomrt_device_compare_exchange(size_t size, void *object, void *expected,
                                           const void *desired);
HIDDEN wide_int atomrt_device_update(enum operation operation, size_t width, void *object,
                                     wide_int operand);

#endif
