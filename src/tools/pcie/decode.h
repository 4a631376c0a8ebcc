#ifndef ATOMRT_TOOLS_PCIE_DECODE_H
#define ATOMRT_TOOLS_PCIE_DECODE_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Explains every logged header in the text, or its bare words. Returns how many; changes the text.
 */
size_t decode_headers(char *text, bool as_json);

#endif
