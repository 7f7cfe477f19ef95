/* Numbers and a user's text, as each kind of file needs them. All of these append to `text`. */
#ifndef ALFVEN_STORE_FORMAT_H
#define ALFVEN_STORE_FORMAT_H

#include "base/text.h"

/* Reads back as the same double. */
void format_exact(Text *text, double value);
void format_html(Text *text, const char *string);
/* One cell on one line, which a spreadsheet will not take for a formula. */
void format_csv_cell(Text *text, const char *string);
void format_base64(Text *text, const char *bytes, size_t count);

#endif
