/* Wall time. */
#ifndef ALFVEN_SYSTEM_CLOCK_H
#define ALFVEN_SYSTEM_CLOCK_H

/* In seconds from an arbitrary start; it never runs backwards. */
double clock_seconds(void);
/* Gives the processor away for about this long. On Windows a pause below 1 ms only yields. */
void clock_pause(double seconds);

#endif
