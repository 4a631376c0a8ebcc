#include "tools/pcie/base64.h"

#include "tools/pcie/words.h"

static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

bool looks_like_base64(const char *line)
{
    enum { SHORTEST_LINE = 60 };
    size_t length = strspn(line, digits);
    /* A checksum is as long, but has only hex digits. */
    return length >= SHORTEST_LINE && line[length + strspn(line + length, "=")] == '\0' &&
           strpbrk(line, "GHIJKLMNOPQRSTUVWXYZ") && strpbrk(line, "ghijklmnopqrstuvwxyz");
}

bool is_worth_decoding(const char *line)
{
    /* gzip, bzip2, xz, zstd and zip. */
    static const char *const archives[] = {"H4sIA", "H4sIC", "QlpoO", "/Td6W",
                                           "KLUv/", "UEsDB", NULL};
    bool has_line_end = false;
    unsigned bits = 0;
    for (size_t i = 0; line[i] && line[i] != '='; i++) {
        bits = bits << 6 | (unsigned)(strchr(digits, line[i]) - digits);
        /* Each digit of four but the first completes a byte. UTF-16 has zeros. */
        int byte = i % 4 ? (int)(bits >> (6 - i % 4 * 2) & 0xff) : 0;
        if (byte && !isprint(byte) && !isspace(byte))
            return after_any(line, archives) != NULL;
        has_line_end |= byte == '\n';
    }
    return has_line_end;
}
