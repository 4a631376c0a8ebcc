/* Loads. Until they meet a writer, they are the same in both tables. */
#ifndef ATOMRT_TABLE_LOADS_H
#define ATOMRT_TABLE_LOADS_H

#include "table/slots/shapes.h"

extern HIDDEN load_function *const atomrt_loads[SHAPE_COUNT];

#endif
