/* The terminal that standard error may go to. */
#ifndef ALFVEN_SYSTEM_TERMINAL_H
#define ALFVEN_SYSTEM_TERMINAL_H

#include <stdbool.h>

/* Whether there is one, that obeys escape sequences. */
bool terminal_is_present(void);
/* Its width, or 80. */
int terminal_columns(void);

#endif
