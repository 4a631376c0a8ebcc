/* Arbitrary bytes through everything that atomrt-pcie does with its input. */
#include "tools/pcie/decode.h"
#include "tools/pcie/explain.h"
#include "tools/pcie/input.h"

#include <stdlib.h>

const char tool_name[] = "fuzzer";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct machine machine = {0};
    char *text = normalise_text(data, size);
    parse_dump(text, &machine);
    free(text);
    link_machine(&machine);
    print_text_report(&machine, NULL, NULL);
    if (machine.count) {
        print_text_report(&machine, machine.devices, machine.devices + machine.count - 1);
        print_json_report(&machine, NULL, machine.devices + machine.count - 1);
    }
    free_machine(&machine);

    /* The same bytes as raw configuration space, which hex would take long to reach. */
    read_config(&(struct device){0}, data, size < CONFIG_SIZE ? size : CONFIG_SIZE);

    text = normalise_text(data, size);
    decode_headers(text, size % 2);
    free(text);
    return 0;
}
