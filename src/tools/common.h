/* What the command-line tools share. */
#ifndef ATOMRT_TOOLS_COMMON_H
#define ATOMRT_TOOLS_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* To MinGW's GCC, plain "printf" means Microsoft's, which has no %zu. */
#ifdef __MINGW_PRINTF_FORMAT
#define LIKE_PRINTF(...) __attribute__((format(__MINGW_PRINTF_FORMAT, __VA_ARGS__)))
#else
#define LIKE_PRINTF(...) __attribute__((format(printf, __VA_ARGS__)))
#endif

enum { EXIT_USAGE = 2 };

/* Each tool defines its own name. */
extern const char tool_name[];

/* These print "tool: message" on standard error. */
LIKE_PRINTF(1, 2) void print_warning(const char *format, ...);
__attribute__((noreturn)) LIKE_PRINTF(2, 3) void die(int status, const char *format, ...);

/* For getopt_long's ':' and '?'. */
__attribute__((noreturn)) void die_of_option(int answer, char **argv);

/* Returns `status`, or dies if standard output could not be written. */
int finish_output(int status);

void print_version(void);

/* These die when memory runs out. */
void *resize_array(void *array, size_t count, size_t item_size);
LIKE_PRINTF(1, 2) char *format_text(const char *format, ...);

/* Makes room for one more item, in an array that nothing else resizes. */
void *grow_array(void *array, size_t count, size_t item_size);

/* Cuts it off the list, which becomes null after the last. Windows has no strsep. */
char *next_item(char **list, char separator);

/* For text from outside: control characters and invalid UTF-8 cannot reach the terminal or JSON. */
void print_for_terminal(FILE *stream, const char *text);
void print_json_string(FILE *stream, const char *text);

/* Prints `before` as it is, and then the string or null. */
void print_json_text(FILE *stream, const char *before, const char *text);

#endif
