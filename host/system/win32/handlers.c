/* Windows chains the handlers of a console, so a driver replaces none. */
#include "system/handlers.h"

void handlers_note(void) {}

void handlers_restore(void) {}
