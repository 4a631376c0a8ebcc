/* Splits lspci's output into functions. Each may come as hex, as text, or as both. */
#include "tools/pcie/lspci_text.h"

#include "tools/common.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct record {
    bool is_open;
    uint64_t address;
    const char *title;
    struct description description;
    size_t length; /* of the bytes that run unbroken from offset 0 */
    unsigned char config[CONFIG_SIZE];
};

static bool is_hex(const char *text, size_t digits)
{
    for (size_t i = 0; i < digits; i++)
        if (!isxdigit((unsigned char)text[i]))
            return false;
    return true;
}

/* Drops indentation, a quotation's marks and a code fence, and squeezes runs of spaces. */
static char *tidy(char *line)
{
    line += strspn(line, " >`");
    char *out = line;
    for (const char *in = line; *in; in++)
        if (*in != '`' && (*in != ' ' || (in[1] != ' ' && in[1] != '\0')))
            *out++ = *in;
    *out = '\0';
    return line;
}

/* Such as "40: 0d 60 00 00". */
static bool read_hex_line(struct record *record, const char *line)
{
    size_t digits = is_hex(line, 3) ? 3 : 2;
    if (!is_hex(line, digits) || line[digits] != ':')
        return false;
    if (strtoul(line, NULL, 16) != record->length)
        return true;
    for (const char *at = line + digits + 1; record->length < CONFIG_SIZE && *at == ' ' &&
                                             is_hex(at + 1, 2) && !isalnum((unsigned char)at[3]);
         at += 3)
        record->config[record->length++] = (unsigned char)strtoul(at + 1, NULL, 16);
    return true;
}

/* The last "xxxx:xxxx" in the title, as -n and -nn print it. */
static void read_ids(struct device *device, const char *title)
{
    for (const char *at = title; *at; at++)
        if (is_hex(at, 4) && at[4] == ':' && is_hex(at + 5, 4) && !isxdigit((unsigned char)at[9])) {
            device->vendor = (uint16_t)strtoul(at, NULL, 16);
            device->product = (uint16_t)strtoul(at + 5, NULL, 16);
        }
}

/* From "Class: Vendor Product (rev 01) (prog-if ...)", the middle. Null if it is only numbers. */
static char *name_in(const char *title)
{
    const char *colon = strstr(title, ": ");
    const char *name = colon ? colon + 2 : title;
    const char *details =
        strstr(name, " (rev ") ? strstr(name, " (rev ") : strstr(name, " (prog-if ");
    size_t length = details ? (size_t)(details - name) : strlen(name);
    if (length == 0 || (length == strlen("1234:5678") && is_hex(name, 4) && name[4] == ':'))
        return NULL;
    return format_text("%.*s", (int)(length < LONGEST_NAME ? length : LONGEST_NAME), name);
}

static void close_record(struct record *record, bool is_followed, struct machine *machine)
{
    if (!record->is_open)
        return;
    end_description(&record->description, is_followed);
    struct device device = record->description.device;
    struct device from_hex = {0};
    read_config(&from_hex, record->config, record->length);
    if (record->length && device.cause != CAUSE_DENIED &&
        knowledge_of(&from_hex) >= knowledge_of(&device))
        device = from_hex;
    device.address = record->address;
    device.name = name_in(record->title);
    device.is_virtual_function |=
        from_hex.is_virtual_function || strstr(record->title, "Virtual Function");
    device.is_bridge |= strncmp(record->title, "PCI bridge", strlen("PCI bridge")) == 0 &&
                        device.cause == CAUSE_NO_DETAIL;
    if (!device.vendor || device.is_virtual_function)
        read_ids(&device, record->title);
    add_device(machine, device);
}

void parse_dump(char *text, struct machine *machine)
{
    struct record record = {0};
    for (char *rest = text; rest;) {
        char *line = tidy(strsep(&rest, "\n"));
        uint64_t address;
        const char *end = parse_address(line, &address);
        /* lspci pads its numbers, which tells them from a time of day such as 1:02.5. */
        if (end && end - line >= (ptrdiff_t)strlen("00:00.0") && (*end == ' ' || *end == '\0')) {
            close_record(&record, true, machine);
            record.is_open = true;
            record.address = address;
            record.title = end + (*end == ' ');
            record.length = 0;
            begin_description(&record.description);
        } else if (record.is_open && !read_hex_line(&record, line)) {
            read_description_line(&record.description, line);
        }
    }
    close_record(&record, false, machine);
}
