#include "system/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

bool terminal_is_present(void) {
    return isatty(STDERR_FILENO);
}

int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}
