/*
 * The CPU's features, detected at first use. Neither ifunc nor a constructor is involved, so musl,
 * static programs and calls made during start-up get the same answer as everything else.
 */
#ifndef ATOMRT_BASE_FEATURES_H
#define ATOMRT_BASE_FEATURES_H

#include "base/base.h"

/* Bit 0 marks the word as filled in. A port numbers its features from bit 1. */
enum { CPU_DETECTED = 1 };

/* Goes once from zero to its final value and guards no other data, so plain reads suffice. */
extern HIDDEN unsigned atomrt_cpu_features;

/* A port that detects defines these two: the detector, and a name for each bit from bit 1. */
HIDDEN COLD void atomrt_detect_cpu(void);
extern HIDDEN const char *const atomrt_cpu_feature_names[];

/* False until detection has run. */
INLINE bool cpu_has(unsigned feature)
{
    return (atomrt_cpu_features & feature) != 0;
}

#endif
