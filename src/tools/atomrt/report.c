/* The findings of `atomrt trace`, as text or JSON. */
#include "atomrt/atomrt.h"
#include "tools/atomrt/elf_symbols.h"
#include "tools/atomrt/findings.h"
#include "tools/common.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *mechanism_of(const struct calls *calls)
{
    static const char *const names[] = {
        "none", [ATOMRT_NATIVE] = "native", [ATOMRT_WIDENED] = "widened", [ATOMRT_TABLE] = "table"};
    uintptr_t mechanism = calls->record->key.mechanism;
    return mechanism < COUNT_OF(names) ? names[mechanism] : "unknown";
}

static void print_place(FILE *stream, const struct calls *site)
{
    if (!site->module) {
        fputs("an unknown place", stream);
        return;
    }
    struct location location = elf_locate(site->module, site->record->key.offset);
    if (location.symbol) {
        print_for_terminal(stream, location.symbol);
        fprintf(stream, "+0x%" PRIx64 " in ", location.symbol_offset);
    }
    print_for_terminal(stream, site->module);
    fprintf(stream, " at 0x%" PRIx64, location.address);
    free(location.symbol);
}

static void print_rows(FILE *stream, struct call_list list, bool has_places)
{
    if (list.count == 0)
        return;
    fprintf(stream, "\n%12s  bytes  mechanism  function%s\n", "calls",
            has_places ? ", and its busiest callers" : "");
    for (const struct calls *calls = list.items; calls < list.items + list.count; calls++) {
        fprintf(stream, "%12" PRIu64 "  %5zu  %-9s  ", calls->count,
                (size_t)calls->record->key.size, mechanism_of(calls));
        print_for_terminal(stream, calls->record->key.function);
        if (has_places) {
            fputs(" from ", stream);
            print_place(stream, calls);
        }
        fputc('\n', stream);
    }
}

static void print_text(FILE *stream, const struct findings *findings, struct call_list sites)
{
    fprintf(stream, "atomrt trace: %" PRIu64 " %s from ", findings->total,
            findings->total == 1 ? "call" : "calls");
    print_for_terminal(stream, findings->program);
    fputs(" and its children\n", stream);
    print_rows(stream, findings->functions, false);
    print_rows(stream, sites, true);
    for (size_t i = 0; i < findings->advice_count; i++) {
        const struct advice *advice = &findings->advice[i];
        fprintf(stream, "\n%s: ", advice->kind);
        print_for_terminal(stream, advice->text);
        if (advice->site) {
            fputs("\n    Its busiest caller is ", stream);
            print_place(stream, advice->site);
        }
        fputc('\n', stream);
    }
}

static void print_json_calls(FILE *stream, const struct calls *calls, bool has_place)
{
    print_json_text(stream, "{\"function\": ", calls->record->key.function);
    fprintf(stream, ", \"size\": %zu, \"mechanism\": \"%s\", \"calls\": %" PRIu64,
            (size_t)calls->record->key.size, mechanism_of(calls), calls->count);
    if (has_place) {
        struct location location = calls->module
                                       ? elf_locate(calls->module, calls->record->key.offset)
                                       : (struct location){0};
        char *address = format_text("0x%" PRIx64, location.address);
        print_json_text(stream, ", \"module\": ", calls->module);
        print_json_text(stream, ", \"address\": ", calls->module ? address : NULL);
        print_json_text(stream, ", \"symbol\": ", location.symbol);
        free(address);
        free(location.symbol);
    }
    fputc('}', stream);
}

static void print_json_list(FILE *stream, const char *name, struct call_list list, bool has_places)
{
    fprintf(stream, "  \"%s\": [", name);
    for (size_t i = 0; i < list.count; i++) {
        fputs(i ? ",\n    " : "\n    ", stream);
        print_json_calls(stream, &list.items[i], has_places);
    }
    fputs("\n  ],\n", stream);
}

static void print_json(FILE *stream, const struct findings *findings, struct call_list sites)
{
    print_json_text(
        stream, "{\n  \"version\": \"" ATOMRT_VERSION "\",\n  \"program\": ", findings->program);
    fprintf(stream, ",\n  \"calls\": %" PRIu64 ",\n", findings->total);
    print_json_list(stream, "functions", findings->functions, false);
    print_json_list(stream, "sites", sites, true);
    fputs("  \"advice\": [", stream);
    for (size_t i = 0; i < findings->advice_count; i++) {
        const struct advice *advice = &findings->advice[i];
        print_json_text(stream, i ? ",\n    {\"kind\": " : "\n    {\"kind\": ", advice->kind);
        print_json_text(stream, ", \"text\": ", advice->text);
        fputs(advice->site ? ", \"site\": " : ", \"site\": null", stream);
        if (advice->site)
            print_json_calls(stream, advice->site, true);
        fputc('}', stream);
    }
    fputs("\n  ]\n}\n", stream);
}

void print_findings(FILE *stream, const struct findings *findings, const struct options *options)
{
    struct call_list sites = findings->sites;
    if (sites.count > options->most_sites)
        sites.count = options->most_sites;
    (options->as_json ? print_json : print_text)(stream, findings, sites);
}
