/* Loads. Until they meet a writer, they are the same in both tables. */
#ifndef ATOMRT_TABLE_LOADS_H
#define ATOMRT_TABLE_LOADS_H

#include "table/slots/shapes.h"

HIDDEN load_function *atomrt_load_for(size_t largest);

#endif
