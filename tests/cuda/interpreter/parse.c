#include "module.h"

#include <ctype.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Alignas(SLOT) unsigned char constant_memory[CONSTANT_BYTES];

/* Trees of structs that start with their name. Nothing that is parsed is ever freed. */
static void *functions;
static void *globals;
static void *locals;

struct symbol {
    const char *name;
    struct operand value;
    size_t size;
};

static FILE *input;
static char *token; /* empty at the end */

void reject(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("# PTX: ", stdout);
    vprintf(format, arguments);
    va_end(arguments);
    puts("");
    fflush(stdout);
    _exit(1);
}

static bool is_word_character(int c)
{
    return c > 0 && (isalnum(c) || strchr("_.$%-", c));
}

static int after_blanks(void)
{
    int c = getc(input);
    for (bool in_comment = false; c != EOF && (in_comment || isspace(c) || c == '/');
         c = getc(input))
        in_comment = c != '\n' && (in_comment || c == '/');
    return c;
}

/* Moves on, and returns the token that was current. */
static char *take(void)
{
    char *taken = token;
    char word[1024];
    size_t length = 0;
    int c = after_blanks();
    /* A colon ends a label, but is part of a mnemonic such as isspacep.shared::cluster. */
    for (bool is_dotted = false;
         (is_word_character(c) || (c == ':' && is_dotted)) && length < sizeof word;
         c = getc(input)) {
        is_dotted |= c == '.';
        word[length++] = (char)c;
    }
    if (length)
        ungetc(c, input);
    else if (c != EOF)
        word[length++] = (char)c;
    token = strndup(word, length);
    return taken;
}

static bool accept(const char *text)
{
    if (!*token)
        reject("the file ends too soon");
    return strcmp(token, text) == 0 && take();
}

static void expect(const char *text)
{
    if (!accept(text))
        reject("expected '%s' at '%s'", text, token);
}

/* Debugging directives have no semicolon, and their first operand is already the current token. */
static void skip_line(void)
{
    for (int c = 0; c != '\n' && c != EOF;)
        c = getc(input);
    take();
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Adds a zeroed struct if there is none. */
static void *entry_in(void **tree, const char *name, size_t size)
{
    void **found = tfind(&name, tree, by_name);
    if (found)
        return *found;
    const char **entry = calloc(1, size);
    *entry = name;
    tsearch(entry, tree, by_name);
    return entry;
}

static struct symbol *find_symbol(const char *name)
{
    struct symbol **found = tfind(&name, &locals, by_name);
    found = found ? found : tfind(&name, &globals, by_name);
    return found ? *found : NULL;
}

static struct symbol *define(void **tree, const char *name, struct operand value)
{
    struct symbol *symbol = entry_in(tree, name, sizeof *symbol);
    symbol->value = value;
    return symbol;
}

static struct operand define_register(struct function *function, const char *name)
{
    return define(&locals, name, (struct operand){REGISTER, (int)function->registers++, 0, NULL})
        ->value;
}

struct declaration {
    const char *name;
    size_t unit;
    size_t size;
    size_t room; /* the size in whole slots, which keep everything aligned */
};

/* Reads such as ".align 16 .b8 name[32]". */
static struct declaration parse_declaration(void)
{
    struct declaration declared = {0};
    for (; *token == '.' || isdigit(*token); take())
        if (*token == '.' && isdigit(token[2]))
            declared.unit = strtoul(token + 2, NULL, 10) / 8;
    declared.name = take();
    declared.size = declared.unit;
    if (accept("[")) {
        declared.size *= strtoul(take(), NULL, 10);
        expect("]");
    }
    declared.room = (declared.size + SLOT - 1) / SLOT * SLOT;
    return declared;
}

/* Each call declares its parameters again, and they can have the last one's places. */
static struct variable declare_in_frame(struct function *function)
{
    struct declaration declared = parse_declaration();
    struct symbol *symbol = find_symbol(declared.name);
    if (!symbol || symbol->size < declared.room) {
        symbol = define(&locals, declared.name,
                        (struct operand){FRAME, (int)function->frame_size, 0, NULL});
        symbol->size = declared.room;
        function->frame_size += declared.room;
    }
    return (struct variable){(size_t)symbol->value.index, declared.size};
}

static size_t allot(size_t *used, size_t room, size_t limit)
{
    if ((*used += room) > limit)
        reject("too many variables");
    return *used - room;
}

/* An address in the global or the constant space is this process's own. */
static void parse_variable(const char *space)
{
    static size_t shared_used;
    static size_t constant_used;
    struct declaration declared = parse_declaration();
    unsigned char *address;
    if (strcmp(space, ".shared") == 0)
        address = (unsigned char *)allot(&shared_used, declared.room, SHARED_BYTES);
    else if (strcmp(space, ".const") == 0)
        address = constant_memory + allot(&constant_used, declared.room, CONSTANT_BYTES);
    else
        address = memset(aligned_alloc(SLOT, declared.room), 0, declared.room);
    define(&globals, declared.name, (struct operand){.number = (intptr_t)address});
    for (size_t filled = 0; !accept(";");) {
        const char *word = take();
        if (strchr("={,}", *word))
            continue;
        if (filled == declared.size || (!isdigit(*word) && *word != '-'))
            reject("cannot initialise %s with %s", declared.name, word);
        memcpy(address + filled, &(uint64_t){strtoull(word, NULL, 0)}, declared.unit);
        filled += declared.unit;
    }
}

static struct operand parse_operand(struct function *function)
{
    const char *word = take();
    const struct symbol *known = find_symbol(word);
    struct operand operand = {.name = word};
    if (known)
        operand = known->value;
    else if ((*word == '%' && !strchr(word, '.')) || strcmp(word, "_") == 0)
        operand = define_register(function, word);
    else if (word[0] == '0' && word[1] && strchr("fd", word[1]))
        operand = (struct operand){.number = (int64_t)strtoull(word + 2, NULL, 16)};
    else if (isdigit(*word) || *word == '-')
        operand = (struct operand){.number = (int64_t)strtoull(word, NULL, 0)};
    if (accept("+"))
        operand.number += strtoll(take(), NULL, 0);
    return operand;
}

/* Brackets carry no meaning that the opcode and the number of operands do not. */
static void parse_operands(struct function *function, struct instruction *instruction)
{
    instruction->opens_with_list = *token == '(' || *token == '{';
    instruction->operands = calloc(MOST_OPERANDS, sizeof *instruction->operands);
    while (!accept(";")) {
        instruction->has_predicate |= *token == '|';
        if (strchr(",[]{}()|", *token))
            take();
        else if (instruction->operand_count < MOST_OPERANDS)
            instruction->operands[instruction->operand_count++] = parse_operand(function);
        else
            reject("too many operands for %s", instruction->text);
    }
}

static void parse_statement(struct function *function)
{
    if ((function->length & (function->length + 1)) == 0)
        function->code =
            realloc(function->code, (2 * function->length + 1) * sizeof *function->code);
    struct instruction *instruction = &function->code[function->length];
    *instruction = (struct instruction){.guard = -1};
    if (accept("@")) {
        instruction->guard_is_negated = accept("!");
        instruction->guard = parse_operand(function).index;
    }
    instruction->text = take();
    if (!accept(":")) {
        parse_mnemonic(instruction);
        parse_operands(function, instruction);
    } else if (accept(".branchtargets")) {
        /* The list becomes an instruction that does nothing, and brx reads its operands. */
        define(&locals, instruction->text, (struct operand){.number = (int64_t)function->length});
        instruction->opcode = OP_nanosleep;
        parse_operands(function, instruction);
    } else {
        define(&locals, instruction->text, (struct operand){.number = (int64_t)function->length});
        return;
    }
    function->length++;
}

static struct function *function_named(const char *name)
{
    return entry_in(&functions, name, sizeof(struct function));
}

static void resolve_names(struct function *function)
{
    for (struct instruction *at = function->code; at < function->code + function->length; at++)
        for (struct operand *operand = at->operands; operand < at->operands + at->operand_count;
             operand++) {
            const struct symbol *label = operand->name ? find_symbol(operand->name) : NULL;
            if (label)
                *operand = label->value;
            else if (operand->name && at->opcode == OP_call)
                at->callee = function_named(operand->name);
            else if (operand->name)
                reject("unknown name %s", operand->name);
        }
}

/* Those that start with % need no declaration. */
static void parse_registers(struct function *function)
{
    while (!accept(";")) {
        const char *word = take();
        if (isalpha(*word) || *word == '_')
            define_register(function, word);
    }
}

static void parse_body(struct function *function)
{
    for (int depth = 1; depth > 0;) {
        if (accept("{")) {
            depth++;
        } else if (accept("}")) {
            depth--;
        } else if (accept(".local") || accept(".param")) {
            declare_in_frame(function);
            expect(";");
        } else if (accept(".shared")) {
            parse_variable(".shared");
        } else if (accept(".reg") || accept(".pragma")) {
            parse_registers(function);
        } else if (accept(".loc")) {
            skip_line();
        } else {
            parse_statement(function);
        }
    }
    resolve_names(function);
}

static void parse_function(void)
{
    struct function parsed = {0};
    locals = NULL;
    if (accept("(")) {
        parsed.result = declare_in_frame(&parsed);
        expect(")");
    }
    parsed.name = take();
    for (expect("("); !accept(")"); accept(","))
        parsed.parameters[parsed.parameter_count++ % MOST_OPERANDS] = declare_in_frame(&parsed);
    accept(".noreturn");
    if (accept(";"))
        return;
    expect("{");
    parse_body(&parsed);
    *function_named(parsed.name) = parsed;
}

static void load_module(const char *path)
{
    input = fopen(path, "r");
    if (!input)
        reject("cannot open %s", path);
    /* What follows the first section is for debuggers. */
    for (take(); *token && !accept(".section");) {
        if (accept(".version") || accept(".target") || accept(".address_size")) {
            do
                take();
            while (*token && accept(","));
        } else if (accept(".file")) {
            skip_line();
        } else if (accept(".func") || accept(".entry")) {
            parse_function();
        } else if (strstr(".global .const .shared", token)) {
            parse_variable(take());
        } else if (!accept(".visible") && !accept(".weak") && !accept(".extern")) {
            reject("unknown directive %s", token);
        }
    }
    fclose(input);
}

static void define_specials(void)
{
#define XYZ(name) name ".x", name ".y", name ".z"
    static const char *const names[SPECIALS] = {
        XYZ("%tid"),    XYZ("%ntid"),       XYZ("%ctaid"),  XYZ("%nctaid"), XYZ("%clusterid"),
        "%gridid",      "%cluster_ctarank", "%globaltimer", "%laneid",      "%lanemask_eq",
        "%lanemask_lt", "%lanemask_le",     "%lanemask_gt", "%lanemask_ge"};
    for (int i = 0; i < SPECIALS; i++)
        define(&globals, names[i], (struct operand){SPECIAL, i, 0, NULL});
    define(&globals, "WARP_SZ", (struct operand){.number = WARP_SIZE});
}

const struct function *find_function(const char *name)
{
    if (!globals) {
        const char *list = getenv("ATOMRT_TEST_PTX");
        if (!list)
            reject("ATOMRT_TEST_PTX is not set");
        define_specials();
        char *paths = strdup(list);
        for (char *rest = paths; rest;)
            load_module(strsep(&rest, ":"));
        free(paths);
    }
    return function_named(name);
}
