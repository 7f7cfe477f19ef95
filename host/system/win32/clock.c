#include "system/clock.h"

#include <windows.h>

double clock_seconds(void) {
    LARGE_INTEGER ticks, per_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&per_second);
    return (double)ticks.QuadPart / (double)per_second.QuadPart;
}

void clock_pause(double seconds) {
    Sleep((DWORD)(1000 * seconds));
}
