/* Quantities as people read them. `quantity_bytes(n).text` lasts to the end of the statement. */
#ifndef ALFVEN_PLAN_QUANTITY_H
#define ALFVEN_PLAN_QUANTITY_H

typedef struct {
    char text[40];
} Quantity;

Quantity quantity_bytes(double bytes);      /* "25.2 MB" */
Quantity quantity_count(double count);      /* "4096", "16.8 million" */
Quantity quantity_duration(double seconds); /* "3.2 s", "4 min 05 s", "2 h 10 min", "12 days" */

#endif
