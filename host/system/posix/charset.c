#include "system/charset.h"

#include <iconv.h>
#include <stdint.h>

bool charset_to_utf8(const char *encoding, const char *bytes, size_t size, char *out,
                     size_t *length) {
    *length = 0;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = CHARSET_GROWTH * size;
    char *in = (char *)bytes, *end = out;
    const bool converted = iconv(converter, &in, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *length = (size_t)(end - out);
    return converted;
}
