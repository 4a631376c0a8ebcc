/* The stand-in has everything in FreeRTOS.h. */
