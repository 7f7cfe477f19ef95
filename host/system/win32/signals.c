#include "system/signals.h"

#include "system/stop.h"

#include <windows.h>

/* Windows calls this on a new thread. */
static BOOL WINAPI take_event(DWORD event) {
    if (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) {
        stop_request(event == CTRL_C_EVENT ? SIGNAL_INTERRUPT : SIGNAL_TERMINATE);
        return TRUE;
    }
    /* After the other events the process ends when this returns, or else some seconds later. */
    stop_request(SIGNAL_HANG_UP);
    Sleep(INFINITE);
    return TRUE;
}

void signals_watch(void) {
    SetConsoleCtrlHandler(take_event, TRUE);
}

bool signals_take_checkpoint_request(void) {
    return false;
}
