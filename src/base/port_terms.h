/* What every port is written in. */
#ifndef ATOMRT_BASE_PORT_TERMS_H
#define ATOMRT_BASE_PORT_TERMS_H

#include "base/back_off.h"
#include "base/features.h"
#include "base/operation.h"
#include "base/order.h"
#include "base/widths.h"

/* For a CPU whose only fence is the full one. */
#define fence_if(is_needed) port_fence((is_needed) ? ORDER_SEQ_CST : ORDER_RELAXED)

#endif
