/* Numbers with a decimal point, though a library in the process, such as an OpenCL driver, may have
 * chosen a locale with a comma. */
#ifndef ALFVEN_SYSTEM_DECIMAL_H
#define ALFVEN_SYSTEM_DECIMAL_H

#include <stddef.h>

/* What decimal_enter replaced. */
typedef struct {
    void *previous;
    int mode;
} Locale;

/* Between these, this thread has the C locale. No other thread is affected. The threads of
 * thread_start have it throughout. */
Locale decimal_enter(void);
void decimal_leave(Locale locale);

/* As strtod, of a text that is one number. */
double decimal_read(const char *text);
/* As "%.*g". */
void decimal_write(char *text, size_t size, int digits, double value);

#endif
