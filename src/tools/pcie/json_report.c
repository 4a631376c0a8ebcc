#include "tools/pcie/explain.h"

#include "tools/common.h"

static void print_optional(const char *key, const char *text)
{
    printf(", \"%s\": ", key);
    if (text)
        print_json_string(stdout, text);
    else
        fputs("null", stdout);
}

static void open_device(const struct device *device)
{
    printf("{\"address\": \"%s\", \"role\": \"%s\"", address_text(device->address).text,
           role_name(device));
    print_optional("name", device->name);
}

static void print_sizes(uint32_t sizes)
{
    const char *separator = "";
    fputs(", \"sizes\": [", stdout);
    for (unsigned bits = 32; bits <= 128; bits *= 2)
        if (sizes & ATOMRT_PCIE_32 * (bits / 32)) {
            printf("%s%u", separator, bits);
            separator = ", ";
        }
    putchar(']');
}

static void print_path(const struct device *device)
{
    fputs(",\n     \"path\": [", stdout);
    for (const struct atomrt_pcie_function *bridge = device->function.parent; bridge;
         bridge = bridge->parent) {
        open_device(device_of(bridge));
        fputs(bridge->parent ? "}, " : "}", stdout);
    }
    putchar(']');
}

static void print_assessment(const struct assessment *assessment)
{
    open_device(assessment->device);
    printf(",\n     \"verdict\": \"%s\", \"by_size\": {\"32\": \"%s\", \"64\": \"%s\", \"128\": "
           "\"%s\"}",
           answer_name(answer_for(assessment, USUAL_SIZES)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_32)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_64)),
           answer_name(answer_for(assessment, ATOMRT_PCIE_128_CAS)));
    print_path(assessment->device);
    fputs(",\n     \"remarks\": [", stdout);
    for (size_t i = 0; i < assessment->remark_count; i++) {
        const struct remark *remark = &assessment->remarks[i];
        printf("%s\n      {\"kind\": \"%s\", \"code\": \"%s\", \"address\": \"%s\"", i ? "," : "",
               kind_name(remark->kind), remark->code, address_text(remark->device->address).text);
        print_sizes(remark->sizes);
        print_optional("bit", remark->bit);
        print_optional("text", remark->text);
        print_optional("advice", remark->advice);
        putchar('}');
    }
    fputs("]}", stdout);
}

void print_json_report(const struct machine *machine, const struct device *device,
                       const struct device *target)
{
    fputs("{\n  \"target\": ", stdout);
    if (target) {
        open_device(target);
        print_path(target);
    }
    fputs(target ? "},\n  \"devices\": [" : "null,\n  \"devices\": [", stdout);
    const char *separator = "";
    for (const struct device *next = machine->devices; next < machine->devices + machine->count;
         next++)
        if (is_covered(next, device, target)) {
            struct assessment assessment;
            assess(next, target, &assessment);
            printf("%s\n    ", separator);
            print_assessment(&assessment);
            separator = ",";
        }
    fputs("\n  ],\n  \"working_root_ports\": [", stdout);
    separator = "";
    for (const struct device *port = machine->devices; port < machine->devices + machine->count;
         port++)
        if (would_work(port)) {
            printf("%s\n    ", separator);
            open_device(port);
            print_sizes(port->function.set);
            printf(", \"empty\": %s}", port->has_children ? "false" : "true");
            separator = ",";
        }
    puts("\n  ]\n}");
}
