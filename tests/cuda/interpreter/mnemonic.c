#include "module.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define AS_NAME(name) #name,
static const char *const opcodes[] = {OPCODES(AS_NAME)};
static const char *const modifiers[] = {MODIFIERS(AS_NAME)};

static int index_among(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, names[i]) == 0)
            return (int)i;
    return -1;
}

static bool parse_type(const char *part, struct type *type)
{
    if (strcmp(part, "pred") == 0) {
        type->bits = 1;
        return true;
    }
    bool is_brain = strcmp(part, "bf16") == 0;
    part += is_brain;
    if (!*part || !strchr("busf", *part) || !isdigit(part[1]))
        return false;
    char *end;
    unsigned bits = (unsigned)strtoul(part + 1, &end, 10);
    *type = (struct type){bits, *part == 's', *part == 'f', is_brain, strcmp(end, "x2") == 0};
    return type->is_float ? !*end : !*end || type->is_pair;
}

static bool parse_part(struct instruction *instruction, char *part)
{
    /* Such as ltu. */
    if (instruction->opcode == OP_setp && strlen(part) == 3 && part[2] == 'u') {
        instruction->is_true_of_nan = true;
        part[2] = '\0';
    }
    int modifier = index_among(part, modifiers, COUNT(modifiers));
    int atomic = index_among(part, opcodes, COUNT(opcodes));
    if (modifier >= 0)
        instruction->modifiers |= (u16)1 << modifier;
    else if ((instruction->opcode == OP_atom || instruction->opcode == OP_redux) && atomic >= 0)
        instruction->atomic = (enum opcode)atomic;
    else
        return parse_type(part,
                          instruction->type.bits ? &instruction->source_type : &instruction->type);
    return true;
}

void parse_mnemonic(struct instruction *instruction)
{
    char *copy = strdup(instruction->text);
    char *rest;
    int opcode = index_among(strtok_r(copy, ".", &rest), opcodes, COUNT(opcodes));
    bool is_known = opcode >= 0 && opcode != OP_exch && opcode != OP_cas;
    instruction->opcode = (enum opcode)opcode;
    for (char *part; is_known && (part = strtok_r(NULL, ".:", &rest));)
        is_known = parse_part(instruction, part);
    if (!is_known)
        reject("unknown instruction %s", instruction->text);
    free(copy);
}
