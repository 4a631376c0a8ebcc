/* What serves the objects that the hardware cannot: the table, or without a system a section. */
#ifndef ATOMRT_CORE_LOCKED_H
#define ATOMRT_CORE_LOCKED_H

#if __STDC_HOSTED__
#include "table/routes.h"
#else
#include "section/section.h"
#define TABLE_CALL(name, size) atomrt_section_##name
#define SMALL_TABLE_CALL TABLE_CALL
/* Firmware may bring a section of its own, so nothing can be promised for it. */
#define atomrt_prepare_table() false
#define atomrt_name_table() "section"
#define atomrt_explain_table() "there is no operating system"
#endif

#define table_load(size, ...) TABLE_CALL(load, size)(size, __VA_ARGS__)
#define table_store(size, ...) TABLE_CALL(store, size)(size, __VA_ARGS__)
#define table_exchange(size, ...) TABLE_CALL(exchange, size)(size, __VA_ARGS__)
#define table_compare_exchange(size, ...) TABLE_CALL(compare_exchange, size)(size, __VA_ARGS__)

#endif
