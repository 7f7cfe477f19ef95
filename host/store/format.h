/* Numbers and a user's text, as each kind of file needs them. All of these append to `text`. */
#ifndef ALFVEN_STORE_FORMAT_H
#define ALFVEN_STORE_FORMAT_H

#include "base/text.h"

/* Reads back as the same double. */
void format_exact(Text *text, double value);
/* To so many digits, or exactly for 0; null if it is not finite. */
void format_json_number(Text *text, double value, int digits);
/* Quoted, and safe inside an HTML script element. NULL gives null. */
void format_json_string(Text *text, const char *string);
void format_html(Text *text, const char *string);
/* One cell on one line, which a spreadsheet will not take for a formula. */
void format_csv_cell(Text *text, const char *string);
void format_base64(Text *text, const char *bytes, size_t count);

#endif
