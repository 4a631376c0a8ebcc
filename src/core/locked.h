/* What serves the objects that the hardware cannot: the table, or without a system a section. */
#ifndef ATOMRT_CORE_LOCKED_H
#define ATOMRT_CORE_LOCKED_H

#if __STDC_HOSTED__
#include "table/routes.h"
#else
#include "section/section.h"
#define TABLE_CALL(name, ...) atomrt_section_##name(__VA_ARGS__)
/* Firmware may bring a section of its own, so nothing can be promised for it. */
#define atomrt_prepare_table() false
#define atomrt_name_table() "section"
#define atomrt_explain_table() "there is no operating system"
#endif

#define table_load(...) TABLE_CALL(load, __VA_ARGS__)
#define table_store(...) TABLE_CALL(store, __VA_ARGS__)
#define table_exchange(...) TABLE_CALL(exchange, __VA_ARGS__)
#define table_compare_exchange(...) TABLE_CALL(compare_exchange, __VA_ARGS__)

#endif
