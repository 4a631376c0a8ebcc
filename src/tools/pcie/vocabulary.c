#include "tools/pcie/vocabulary.h"

#include "base/base.h"
#include "tools/pcie/machine.h"
#include "tools/pcie/words.h"

/* Those of PLACE_ANY are here only because their lines could pass for a sentence. */
static const struct label labels[] = {{"Control: I/O", PLACE_CONTROL},
                                      {"Status: Cap", PLACE_STATUS},
                                      {"Bus: primary=", PLACE_BUS},
                                      {"BridgeCtl:", PLACE_BRIDGE_CONTROL},
                                      {"Capabilities: ", PLACE_CAPABILITY},
                                      {"DevCap:", PLACE_DEVICE_CAPABILITIES},
                                      {"DevCtl:", PLACE_DEVICE_CONTROL},
                                      {"LnkCap:", PLACE_LINK_CAPABILITIES},
                                      {"LnkCtl:", PLACE_LINK_CONTROL},
                                      {"SltSta: Status:", PLACE_SLOT_STATUS},
                                      {"RootCtl:", PLACE_ROOT_CONTROL},
                                      {"DevCap2:", PLACE_CAPABILITIES_2},
                                      {"AtomicOpsCap:", PLACE_ATOMIC_CAPABILITIES},
                                      {"DevCtl2:", PLACE_CONTROL_2},
                                      {"AtomicOpsCtl:", PLACE_ATOMIC_CONTROL},
                                      {"LnkSta2:", PLACE_LINK_STATUS_2},
                                      {"ACSCap:", PLACE_EXTENDED_CAPABILITY},
                                      {"ACSCtl:", PLACE_EXTENDED_CAPABILITY},
                                      {"Kernel driver in use:", PLACE_DRIVER},
                                      {"Kernel modules:", PLACE_DRIVER},
                                      {"Subsystem:", PLACE_ANY},
                                      {"DeviceName:", PLACE_ANY},
                                      {"Device tree node:", PLACE_ANY},
                                      {"Flags: ", PLACE_ANY},
                                      {"Physical Slot: ", PLACE_ANY},
                                      {"Interrupt: pin", PLACE_ANY},
                                      {"Interrupts: ", PLACE_ANY},
                                      {"I/O behind bridge", PLACE_ANY},
                                      {"Memory behind bridge", PLACE_ANY},
                                      {"16-bit legacy interface", PLACE_ANY},
                                      {"Max no snoop latency:", PLACE_ANY},
                                      {"BAR Equivalent Indicator: ", PLACE_ANY},
                                      {"PrimaryProperties: ", PLACE_ANY},
                                      {"SecondaryProperties: ", PLACE_ANY},
                                      {"Region ", PLACE_ANY},
                                      {"I/O ports at ", PLACE_ANY},
                                      {"Memory at ", PLACE_ANY},
                                      {"Prefetchable memory behind ", PLACE_ANY},
                                      {"Product Name: ", PLACE_ANY},
                                      {"Read-only fields:", PLACE_ANY},
                                      {"Read/write fields:", PLACE_ANY},
                                      {"No end tag found", PLACE_ANY},
                                      {"Not readable", PLACE_ANY},
                                      {"Unknown small resource", PLACE_ANY},
                                      {"Unknown large resource", PLACE_ANY},
                                      {"!!! ", PLACE_ANY}};

const struct label *label_at(const char *text)
{
    for (const struct label *label = labels; label < labels + COUNT_OF(labels); label++)
        if (after(text, label->text))
            return label;
    return NULL;
}

const char *find_label(const char *text)
{
    while (*text && !label_at(text))
        text = next_word(text);
    return text;
}

size_t flag_length(const char *word)
{
    size_t length = strcspn(word, " ,;");
    return length > 1 && (word[length - 1] == '+' || word[length - 1] == '-') &&
                   (isalnum((unsigned char)word[length - 2]) || word[length - 2] == ')')
               ? length - 1
               : 0;
}

/* One that a person might write, in any language, and that no wrapped line of lspci's ends with. */
static bool is_plain_word(const char *word)
{
    static const char *const printed[] = {"Not",       "Supported", "Disabled", "Enabled",
                                          "unlimited", "bytes",     "Via",      "message",
                                          "End",       "Range",     NULL};
    size_t length = 0;
    while (length ? islower((unsigned char)word[length]) || word[length] == '\'' ||
                        (unsigned char)word[length] >= 0x80
                  : isalpha((unsigned char)*word) || (unsigned char)*word >= 0x80)
        length++;
    size_t end = length + strspn(word + length, ".,:;!?");
    return length && (word[end] == ' ' || !word[end]) && !is_one_of(word, length, printed);
}

static bool is_prompt(const char *text)
{
    return strpbrk(text, "$@") ||
           (strchr("#%", *text) && islower((unsigned char)text[marks_before(text)]));
}

static bool is_sentence(const char *text, bool may_be_name)
{
    size_t words = 0;
    size_t plain = 0;
    size_t lower_case = 0;
    bool has_value = strpbrk(text, "0123456789<") != NULL;
    for (const char *word = text; *word; word = next_word(word), words++) {
        plain += is_plain_word(word);
        lower_case += is_plain_word(word) && !isupper((unsigned char)*word);
        has_value |= flag_length(word) != 0;
    }
    return (plain == words && !may_be_name) || lower_case >= (has_value ? 3 : 1) ||
           text[strlen(text) - 1] == ':' || is_prompt(text);
}

/* Such as the end of a headline whose address is lost, or a mention of some function. */
static bool speaks_of_a_device(const char *text)
{
    uint64_t address;
    for (const char *word = text; *word; word = next_word(word))
        if (parse_address(word + marks_before(word), &address))
            return true;
    return strstr(text, "PCI bridge") || strstr(text, " controller:") ||
           strstr(text, " controller [");
}

/* Such as "/sys/firmware/devicetree/base/soc@0/pcie@1000", or what a wrap has left of it. */
static bool is_path(const char *text)
{
    return strpbrk(text, "/@") && !strpbrk(text, " :$#");
}

bool may_end_in_name(const char *text, bool follows_name)
{
    return strstr(text, "Subsystem:") || strstr(text, "DeviceName:") ||
           strstr(text, "Device tree node:") || (follows_name && is_path(text));
}

bool could_be_printed(const char *text, struct setting setting)
{
    const char *first = text + marks_before(text);
    if (label_at(text) || label_at(first) || (setting.follows_name && is_path(text)))
        return true;
    if (setting.place == PLACE_HEX)
        return false;
    /* Other words before a register make it a quotation, or a line from another source. */
    const struct label *later = label_at(find_label(first));
    if (later && later->place != PLACE_ANY && !flag_length(first))
        return false;
    /* Later capabilities hold phrases too, but nothing after them can pass for the PCIe one. */
    bool is_free = setting.is_in_product_data || setting.place >= PLACE_LATER_CAPABILITY;
    bool is_keyword = *text == '[' && strchr(text, ']') == text + strlen("[PN");
    if (is_free && (setting.is_indented || is_keyword))
        return true;
    return !is_sentence(text, setting.follows_name) && !speaks_of_a_device(first);
}
