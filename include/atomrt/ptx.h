/*
 * PTX's synchronisation instructions, for device code in C, Clang CUDA, nvcc or NVRTC. See
 * atomrt_ptx(3). Each family's header can also be included alone.
 */
#ifndef ATOMRT_PTX_H
#define ATOMRT_PTX_H

/* IWYU pragma: begin_exports */
#include "ptx/atomics.h"
#include "ptx/fences.h"
#include "ptx/mbarrier.h"
#include "ptx/registers.h"
#include "ptx/warp.h"
/* IWYU pragma: end_exports */

#endif
