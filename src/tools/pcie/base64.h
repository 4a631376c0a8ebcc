/* Base64 in a mail, which may be an attachment or only a signature. */
#ifndef ATOMRT_TOOLS_PCIE_BASE64_H
#define ATOMRT_TOOLS_PCIE_BASE64_H

#include <stdbool.h>

bool looks_like_base64(const char *line);

/* Whether such a line encodes lines of text, or begins an archive. A signature does neither. */
bool is_worth_decoding(const char *line);

#endif
