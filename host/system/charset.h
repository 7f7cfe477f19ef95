/* Text in other encodings. */
#ifndef ALFVEN_SYSTEM_CHARSET_H
#define ALFVEN_SYSTEM_CHARSET_H

#include <stdbool.h>
#include <stddef.h>

/* No encoding takes more bytes of UTF-8 for one of its own. */
enum { CHARSET_GROWTH = 3 };

/* Writes the bytes to `out` as UTF-8, which takes *length <= CHARSET_GROWTH * size bytes. False if
 * they are not all of that encoding, or if the system lacks it. The encodings are UTF-8, UTF-16LE,
 * UTF-16BE, UTF-32LE, UTF-32BE, CP1252, CP932, ISO-2022-JP, GB18030 and BIG5. */
bool charset_to_utf8(const char *encoding, const char *bytes, size_t size, char *out,
                     size_t *length);

#endif
