/* What this folder's files share. Each function that the table calls keeps GetLastError too. */
#ifndef ATOMRT_OS_WINDOWS_WIN32_H
#define ATOMRT_OS_WINDOWS_WIN32_H

#include "base/base.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

/* Takes the loader's lock, so it is not left to a waiter. */
HIDDEN void atomrt_find_waiting_functions(void);

#endif
