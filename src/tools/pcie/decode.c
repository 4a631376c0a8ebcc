/* The "TLP Header:" line of a kernel error log. */
#include "tools/pcie/decode.h"

#include "tools/common.h"
#include "tools/pcie/machine.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DW = 4, MOST_WORDS = 4, FEWEST_WORDS = 3 };

struct meaning {
    const char *type;
    const char *text;
    bool is_known; /* and the rest is filled in */
    bool is_well_formed;
    struct atomrt_pcie_header header;
    unsigned size; /* 0 if it has none */
    bool has_address;
    uint64_t address;
};

/* Returns the number of bytes. Newer kernels put 0x before each word. */
static size_t read_words(const char *text, unsigned char *header)
{
    size_t length = 0;
    for (; length < (size_t)MOST_WORDS * DW; text += 8) {
        text += strspn(text, " ");
        text += strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
        if (strspn(text, "0123456789abcdefABCDEF") != 8)
            break;
        unsigned long word = strtoul(text, NULL, 16);
        for (int shift = 24; shift >= 0; shift -= 8)
            header[length++] = (unsigned char)(word >> shift);
    }
    return length;
}

static struct meaning meaning_of_request(const struct atomrt_pcie_request *request,
                                         enum atomrt_pcie_defect defect)
{
    const char *text = "The request is well formed. A port that calls it malformed does not know "
                       "AtomicOps; one that calls it "
                       "unsupported lacks that size. Run atomrt-pcie on the requester to see which "
                       "port is to blame.";
    if (defect == ATOMRT_PCIE_BAD_LENGTH)
        text =
            "The request is malformed: its Length fits no operand size. The requester is at fault.";
    else if (defect == ATOMRT_PCIE_MISALIGNED)
        text = "The request is malformed: its address is not a multiple of the operand size. The "
               "requester is at fault.";
    else if (request->header.poisoned)
        text =
            "The request is poisoned, so it is answered as unsupported and memory is left alone.";
    const char *type = request->type == ATOMRT_PCIE_CAS    ? "CAS"
                       : request->type == ATOMRT_PCIE_SWAP ? "Swap"
                                                           : "FetchAdd";
    return (struct meaning){type,
                            text,
                            true,
                            defect != ATOMRT_PCIE_BAD_LENGTH && defect != ATOMRT_PCIE_MISALIGNED,
                            request->header,
                            defect == ATOMRT_PCIE_BAD_LENGTH ? 0 : request->size,
                            true,
                            request->address};
}

static struct meaning meaning_of(const unsigned char *header, size_t length)
{
    static const unsigned char zeros[MOST_WORDS * DW];
    struct atomrt_pcie_request request;
    struct atomrt_pcie_completion completion;
    if (memcmp(header, zeros, length) == 0)
        return (struct meaning){.type = "empty", .text = "No header was logged."};
    /* A log holds no payload, so a complaint about that alone means a sound header. */
    enum atomrt_pcie_defect defect = atomrt_pcie_decode_request(header, length, &request);
    if (defect == ATOMRT_PCIE_TRUNCATED)
        return (struct meaning){.type = "truncated",
                                .text = "This header has four words, and the last is missing."};
    if (defect != ATOMRT_PCIE_OTHER_TYPE)
        return meaning_of_request(&request, defect);
    if (atomrt_pcie_decode_completion(header, length, &completion) == ATOMRT_PCIE_OTHER_TYPE)
        return (struct meaning){
            .type = "other",
            .text =
                "This is not an AtomicOp or a completion, so atomics did not cause this error."};
    bool is_reserved = completion.status != header[DW + 2] >> 5;
    const char *text =
        is_reserved ? "Its status is reserved, which counts as an unsupported request (UR)."
        : completion.status == ATOMRT_PCIE_SUCCESS ? "It reports success."
        : completion.status == ATOMRT_PCIE_UR ? "It reports an unsupported request (UR): for an "
                                                "AtomicOp, a missing size or a blocked port."
        : completion.status == ATOMRT_PCIE_CA
            ? "It reports a completer abort (CA): for an AtomicOp, an address that takes none."
            : "Its status is not one that an AtomicOp can get.";
    return (struct meaning){
        .type = "completion", .text = text, .is_known = true, .header = completion.header};
}

static void print_meaning(struct meaning meaning, const unsigned char *header, size_t length,
                          bool as_json)
{
    fputs(as_json ? "{\"header\": \"" : "", stdout);
    for (size_t i = 0; i < length; i++)
        printf("%s%02x", i && i % DW == 0 ? " " : "", header[i]);
    printf(as_json ? "\", \"type\": \"%s\"" : ": %s", meaning.type);
    if (meaning.size)
        printf(as_json ? ", \"bits\": %u" : ", %u-bit", 8 * meaning.size);
    if (meaning.has_address)
        printf(as_json ? ", \"address\": \"0x%" PRIx64 "\"" : ", address 0x%" PRIx64,
               meaning.address);
    if (meaning.is_known)
        printf(as_json ? ", \"requester\": \"%s\", \"tag\": %u" : ", requester %s, tag %u",
               address_text(meaning.header.requester_id).text + strlen("0000:"),
               meaning.header.tag);
    if (meaning.has_address && as_json)
        printf(", \"well_formed\": %s", meaning.is_well_formed ? "true" : "false");
    printf(as_json ? ", \"text\": \"%s\"}" : "\n  %s\n", meaning.text);
}

size_t decode_headers(char *text, bool as_json)
{
    size_t count = 0;
    for (char *rest = text; rest;) {
        const char *line = strsep(&rest, "\n");
        const char *label =
            strstr(line, "TLP Header") ? strstr(line, "TLP Header") : strstr(line, "HeaderLog");
        const char *words = !label ? line : strchr(label, ':') ? strchr(label, ':') + 1 : "";
        unsigned char header[MOST_WORDS * DW];
        size_t length = read_words(words, header);
        if (length < (size_t)FEWEST_WORDS * DW)
            continue;
        if (as_json)
            fputs(count ? ",\n  " : "[\n  ", stdout);
        struct meaning flit = {
            .type = "flit",
            .text = "Flit-mode headers have another layout, which this tool does not decode."};
        print_meaning(label && strstr(label, "(Flit)") ? flit : meaning_of(header, length), header,
                      length, as_json);
        count++;
    }
    if (as_json && count)
        puts("\n]");
    return count;
}
