/*
 * Decides whose each line is. A function's lines are those that follow its headline with nothing in
 * between that lspci would not have printed.
 */
#include "tools/common.h"
#include "tools/pcie/lspci_tree.h"
#include "tools/pcie/paste.h"
#include "tools/pcie/paths.h"
#include "tools/pcie/prefix.h"
#include "tools/pcie/record.h"
#include "tools/pcie/strays.h"
#include "tools/pcie/words.h"

/* The first host or file that the input names. */
struct source {
    struct prefix name;
    unsigned line;
    bool has_rival;
};

struct reader {
    struct machine *machine;
    struct record record;
    struct tree tree;
    struct strays strays;
    struct unplaced unplaced;
    struct prefix prefix;
    bool is_prefix_repeated; /* so it is one, and not the start of a sentence */
    bool is_passing_mention; /* the headline is in the middle of a line */
    unsigned headline_indent;
    uint32_t printed_places;
    uint64_t least_address; /* that one command could print next */
    bool is_interrupted;    /* by other text, since the last function */
    struct source prompt_host, prefix_host;
};

static void check_source(struct reader *reader, struct source *first, struct prefix name,
                         unsigned line)
{
    if (!first->line) {
        *first = (struct source){name, line, false};
    } else if (!first->has_rival && prefix_length(&first->name, name.text) != strlen(name.text)) {
        first->has_rival = reader->machine->is_pieced = true;
        add_contradiction(
            reader->machine, first->line, line,
            format_text("Lines %u and %u come from different hosts or files.", first->line, line));
    }
}

static void finish_record(struct reader *reader)
{
    struct machine *machine = reader->machine;
    const struct path *path = &reader->record.headline.path;
    struct device accounts[2];
    if (reader->is_passing_mention)
        reader->record.headline.form = FORM_LIKELY;
    reader->printed_places |= reader->record.own.seen;
    size_t count = close_record(&reader->record, machine, accounts);
    if (count && !path->lacks_buses) {
        machine->is_pieced |=
            accounts->address < reader->least_address || (reader->is_interrupted && machine->count);
        reader->least_address = accounts->address + 1;
    }
    reader->is_interrupted &= !count;
    for (size_t i = 0; i < count; i++)
        add_device_at(machine, &reader->unplaced, path, accounts[i]);
}

static void interrupt(struct reader *reader)
{
    finish_record(reader);
    reader->is_interrupted = true;
}

static void begin_record(struct reader *reader, const struct headline *headline,
                         const struct line *line)
{
    finish_record(reader);
    end_strays(&reader->strays, reader->machine);
    open_record(&reader->record, headline, line->number);
    reader->headline_indent = line->indent;
    reader->is_passing_mention = false;
}

static void cross_gap(struct record *record, unsigned gap)
{
    /* A headline or a command may stand above the block of code that holds its lines. */
    if (record->stage == STAGE_OPEN && gap && (record->has_body || !(gap & GAP_FENCE))) {
        record->stage = STAGE_ENDED;
        record->reaches_end = gap == GAP_BLANK;
    }
}

static bool is_ellipsis(const char *text)
{
    static const char *const marks[] = {"snip", "cut", "truncated", "omitted", "trimmed", NULL};
    const char *word = text + marks_before(text);
    size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz");
    if (length)
        return is_one_of(word, length, marks) && !word[length + marks_before(word + length)];
    return *word ? after(word, "\u2026") && strlen(text) < 8 : strstr(text, "..") != NULL;
}

static void read_registers(struct reader *reader, const char *text, unsigned line)
{
    const char *start = text + marks_before(text);
    if (!(is_hex_row(start) ? record_hex(&reader->record, start, line)
                            : record_text(&reader->record, text, line)))
        add_stray_registers(&reader->strays, text, line);
}

static bool is_registers(const struct reader *reader, const struct line *line)
{
    const struct record *record = &reader->record;
    struct setting setting = {.place = record->own.place,
                              .is_indented = record->stage == STAGE_OPEN &&
                                             line->indent > reader->headline_indent,
                              .is_in_product_data = record->own.is_in_product_data,
                              .follows_name = record->own.is_in_name};
    return is_hex_row(line->text + marks_before(line->text)) ||
           could_be_printed(line->text, setting);
}

static void read_talk(struct reader *reader, const struct line *line)
{
    interrupt(reader);
    const char *registers = strstr(line->text, "AtomicOps");
    if (registers && label_at(registers))
        add_stray_registers(&reader->strays, registers, line->number);
}

static void read_prompt(struct reader *reader, const struct command *command,
                        const struct line *line)
{
    interrupt(reader);
    if (command->host)
        check_source(reader, &reader->prompt_host, make_prefix(command->host, command->host_length),
                     line->number);
    end_strays(&reader->strays, reader->machine);
    reader->strays.follows_command = true;
    if (command->selects_one) {
        struct headline headline = {.path = {.steps = {command->address}, .depth = 1},
                                    .form = FORM_LIKELY};
        begin_record(reader, &headline, line);
    }
}

/* One that is not lspci's. A script may print the address before each line that it has kept. */
static void read_loose_headline(struct reader *reader, struct headline headline,
                                const struct line *line)
{
    const char *rest = headline.end + marks_before(headline.end);
    bool has_registers = label_at(rest) != NULL;
    if (has_registers)
        headline = (struct headline){.path = headline.path, .form = FORM_LIKELY};
    else if (headline.form == FORM_SENTENCE)
        read_talk(reader, line);
    begin_record(reader, &headline, line);
    if (has_registers)
        read_registers(reader, rest, line->number);
    else if (headline.name)
        read_name(&reader->record.own.device, headline.name, strlen(headline.name));
}

static void read_plain_line(struct reader *reader, const struct line *line)
{
    struct record *record = &reader->record;
    const char *start = line->text + marks_before(line->text);
    struct headline headline;
    struct command command;
    if (is_ellipsis(line->text)) {
        record->own.is_abridged |= record->stage == STAGE_OPEN;
    } else if (!*start) {
        /* grep puts "--" where it has left lines out, and a headline may be among them. */
        record->own.is_abridged |= record->stage == STAGE_OPEN && strcmp(line->text, "--") == 0;
        cross_gap(record, GAP_BLANK);
    } else if (notice_other_input(&reader->strays, line->text, line->number, reader->machine)) {
        interrupt(reader);
    } else if (read_command(line->text, &command)) {
        read_prompt(reader, &command, line);
    } else if (read_headline(start, &headline)) {
        read_loose_headline(reader, headline, line);
    } else if (is_registers(reader, line)) {
        read_registers(reader, line->text, line->number);
    } else {
        read_talk(reader, line);
    }
}

/* Mail wraps at about 72 columns, and the word that did not fit may be a long one. */
static bool may_be_wrapped(const char *headline)
{
    enum { SHORTEST_FIRST_PART = 56 };
    return strlen(headline) >= SHORTEST_FIRST_PART && !strstr(headline, "(rev ");
}

/* Where line ends have been lost, one line holds many functions. */
static void read_headlines(struct reader *reader, const struct line *line, char *start,
                           struct headline headline, bool is_mid_line)
{
    while (start) {
        struct headline next;
        char *rest = start + (headline.name ? (size_t)(headline.name - start) : strlen(start));
        char *end = find_headline(rest, &next);
        if (end)
            end[-1] = '\0';
        const char *registers = end == rest ? "" : find_label(rest);
        size_t length = end == rest ? 0 : (size_t)(registers - rest);
        begin_record(reader, &headline, line);
        reader->is_passing_mention = is_mid_line;
        read_name(&reader->record.own.device, rest, length - (length && *registers));
        read_registers(reader, registers, line->number);
        reader->record.own.is_in_name |= !*registers && may_be_wrapped(start);
        start = end;
        headline = next;
    }
}

static void adopt_prefix(struct reader *reader, const char *line, const char *end)
{
    reader->prefix = make_prefix(line, (size_t)(end - line));
    reader->is_prefix_repeated = false;
}

/* Returns whether the line had it. */
static bool strip_prefix(struct reader *reader, struct line *line)
{
    size_t length = prefix_length(&reader->prefix, line->text);
    struct headline headline;
    /* An address may look like grep's line number and a colon. */
    if (!length ||
        (read_headline(line->text, &headline) && !find_headline(line->text + length, &headline)))
        return false;
    if (!reader->is_prefix_repeated && names_source(&reader->prefix) &&
        !find_headline(line->text + length, &headline))
        check_source(reader, &reader->prefix_host, reader->prefix, line->number);
    reader->is_prefix_repeated = true;
    line->text += length + (line->text[length] == ' ');
    line->indent = reader->headline_indent;
    return true;
}

static void read_line(struct reader *reader, struct line line)
{
    struct headline headline;
    const char *whole = line.text;
    bool has_prefix = strip_prefix(reader, &line);
    cross_gap(&reader->record, line.gap);

    char *tree = find_tree(line.text);
    if (tree && line.text + marks_before(line.text) < tree) {
        adopt_prefix(reader, whole, tree);
        line.text = tree;
    }
    if (read_tree_line(&reader->tree, &line, reader->machine)) {
        interrupt(reader);
        return;
    }

    char *start = find_headline(line.text, &headline);
    const char *first = line.text + marks_before(line.text);
    if (!start) {
        if (reader->is_prefix_repeated && !has_prefix)
            interrupt(reader);
        reader->is_prefix_repeated &= has_prefix;
        read_plain_line(reader, &line);
        return;
    }
    bool is_mid_line = start > first;
    if (is_mid_line && label_at(first)) {
        start[-1] = '\0';
        read_registers(reader, line.text, line.number);
    } else if (is_mid_line || !has_prefix) {
        adopt_prefix(reader, whole, start);
    }
    read_headlines(reader, &line, start, headline, is_mid_line);
}

void parse_dump(char *text, struct machine *machine)
{
    struct reader reader = {.machine = machine};
    struct paste paste = open_paste(text);
    struct line line;
    while (next_line(&paste, &line))
        read_line(&reader, line);
    cross_gap(&reader.record, line.gap);
    if (reader.record.headline.may_be_cut)
        reader.record.headline.form = FORM_LSPCI;
    finish_record(&reader);
    end_strays(&reader.strays, machine);
    place_devices(machine, &reader.unplaced);
    doubt_cut_accounts(machine, reader.printed_places);
}
