#include "module.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FUNCTIONS = 512, MOST_SYMBOLS = 2048, MOST_INSTRUCTIONS = 4096 };

static struct function functions[MOST_FUNCTIONS];
static size_t function_count;

/* Global variables come first, and outlive each function's own names. */
static struct symbol {
    const char *name;
    struct operand value;
} symbols[MOST_SYMBOLS];
static size_t symbol_count;
static size_t global_count;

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

/* Moves on, and returns the token that was current. Tokens are never freed. */
static char *take(void)
{
    char *taken = token;
    char word[256];
    size_t length = 0;
    int c = getc(input);
    for (bool in_comment = false; c != EOF && (in_comment || isspace(c) || c == '/');
         c = getc(input))
        in_comment = c != '\n' && (in_comment || c == '/');
    for (; is_word_character(c) && length < sizeof word; c = getc(input))
        word[length++] = (char)c;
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

static struct symbol *find_symbol(const char *name)
{
    for (size_t i = 0; i < symbol_count; i++)
        if (strcmp(symbols[i].name, name) == 0)
            return &symbols[i];
    return NULL;
}

static struct operand define(const char *name, struct operand value)
{
    if (symbol_count == MOST_SYMBOLS)
        reject("too many names");
    symbols[symbol_count++] = (struct symbol){name, value};
    return value;
}

/* Reads such as ".align 16 .b8 name[32]", and rounds the size up to whole slots. */
static const char *parse_declaration(size_t *size)
{
    while (*token == '.' || isdigit(*token))
        take();
    const char *name = take();
    *size = SLOT;
    if (accept("[")) {
        *size = (strtoul(take(), NULL, 10) + SLOT - 1) / SLOT * SLOT;
        expect("]");
    }
    return name;
}

static void declare_in_frame(struct function *function)
{
    size_t size;
    const char *name = parse_declaration(&size);
    if (!find_symbol(name)) {
        define(name, (struct operand){FRAME, (int)function->frame_size, 0, NULL});
        function->frame_size += size;
    }
}

static struct operand parse_operand(struct function *function)
{
    const char *word = take();
    const struct symbol *known = find_symbol(word);
    struct operand operand = {.name = word};
    if (known)
        operand = known->value;
    else if (*word == '%')
        operand = define(word, (struct operand){REGISTER, (int)function->registers++, 0, NULL});
    else if (isdigit(*word) || *word == '-')
        operand = (struct operand){.number = (int64_t)strtoull(word, NULL, 0)};
    if (accept("+"))
        operand.number += strtoll(take(), NULL, 0);
    return operand;
}

static int index_among(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, names[i]) == 0)
            return (int)i;
    return -1;
}

static void parse_mnemonic(struct instruction *instruction)
{
#define AS_NAME(name) #name,
    static const char *const opcodes[] = {OPCODES(AS_NAME)};
    static const char *const modifiers[] = {MODIFIERS(AS_NAME)};
    char *rest = strdup(instruction->text);
    char *copy = rest;
    int opcode = index_among(strsep(&rest, "."), opcodes, COUNT(opcodes));
    bool is_known = opcode >= 0 && opcode != OP_exch && opcode != OP_cas;
    instruction->opcode = (enum opcode)opcode;
    while (is_known && rest) {
        const char *part = strsep(&rest, ".");
        struct type *type = instruction->type.bits ? &instruction->source_type : &instruction->type;
        int modifier = index_among(part, modifiers, COUNT(modifiers));
        int atomic = index_among(part, opcodes, COUNT(opcodes));
        if (modifier >= 0)
            instruction->modifiers |= 1U << modifier;
        else if (opcode == OP_atom && atomic >= 0)
            instruction->atomic = (enum opcode)atomic;
        else if (strcmp(part, "pred") == 0)
            type->bits = 1;
        else if (strchr("bus", *part) && isdigit(part[1]) &&
                 !part[1 + strspn(part + 1, "0123456789")])
            *type = (struct type){(unsigned)strtoul(part + 1, NULL, 10), *part == 's'};
        else
            is_known = false;
    }
    if (!is_known)
        reject("unknown instruction %s", instruction->text);
    free(copy);
}

/* Brackets carry no meaning that the opcode and the number of operands do not. */
static void parse_operands(struct function *function, struct instruction *instruction)
{
    instruction->opens_with_list = *token == '(' || *token == '{';
    while (!accept(";")) {
        if (strchr(",[]{}()", *token))
            take();
        else if (instruction->operand_count < MOST_OPERANDS)
            instruction->operands[instruction->operand_count++] = parse_operand(function);
        else
            reject("too many operands for %s", instruction->text);
    }
}

static void parse_statement(struct function *function)
{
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
        define(instruction->text, (struct operand){.number = (int64_t)function->length});
        instruction->opcode = OP_nanosleep;
        parse_operands(function, instruction);
    } else {
        define(instruction->text, (struct operand){.number = (int64_t)function->length});
        return;
    }
    if (++function->length == MOST_INSTRUCTIONS)
        reject("%s is too long", function->name);
}

static struct function *function_named(const char *name)
{
    for (size_t i = 0; i < function_count; i++)
        if (strcmp(functions[i].name, name) == 0)
            return &functions[i];
    if (function_count == MOST_FUNCTIONS)
        reject("too many functions");
    functions[function_count].name = name;
    return &functions[function_count++];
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

static void parse_body(struct function *function)
{
    function->code = calloc(MOST_INSTRUCTIONS, sizeof *function->code);
    for (int depth = 1; depth > 0;) {
        if (accept("{")) {
            depth++;
        } else if (accept("}")) {
            depth--;
        } else if (accept(".local") || accept(".param")) {
            declare_in_frame(function);
            expect(";");
        } else if (accept(".reg") || accept(".pragma")) {
            while (!accept(";"))
                take();
        } else {
            parse_statement(function);
        }
    }
    resolve_names(function);
}

static void parse_function(void)
{
    struct function parsed = {0};
    symbol_count = global_count;
    if (accept("(")) {
        declare_in_frame(&parsed);
        expect(")");
    }
    parsed.frame_size = SLOT;
    parsed.name = take();
    for (expect("("); !accept(")"); accept(","), parsed.parameters++)
        declare_in_frame(&parsed);
    if (accept(";"))
        return;
    expect("{");
    parse_body(&parsed);
    *function_named(parsed.name) = parsed;
}

static void load_module(const char *path)
{
    input = path ? fopen(path, "r") : NULL;
    if (!input)
        reject("cannot open the file that ATOMRT_TEST_PTX names");
    for (take(); *token;) {
        if (accept(".version") || accept(".target") || accept(".address_size")) {
            take();
        } else if (accept(".func")) {
            parse_function();
        } else if (accept(".global")) {
            size_t size;
            const char *name = parse_declaration(&size);
            symbol_count = global_count++;
            define(name, (struct operand){.number = (intptr_t)calloc(1, size)});
            expect(";");
        } else if (!accept(".visible") && !accept(".weak")) {
            reject("unknown directive %s", token);
        }
    }
    fclose(input);
}

const struct function *find_function(const char *name)
{
    if (function_count == 0)
        load_module(getenv("ATOMRT_TEST_PTX"));
    return function_named(name);
}
