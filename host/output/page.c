#include "output/page.h"

#include "base/embedded.h"
#include "base/file.h"
#include "store/format.h"

#include <stdlib.h>
#include <string.h>

#define BODY "{{body}}"

static const EmbeddedFile *asset(const char *name) {
    char *path = text_format("host/output/assets/%s", name);
    const EmbeddedFile *file = embedded_find(path);
    free(path);
    return file;
}

static void add_data(Text *html, const cJSON *data) {
    char *text = json_write_for_html(data);
    text_append(html, text, strlen(text));
    free(text);
}

static void fill_slot(Text *html, const Page *page, const char *slot) {
    const EmbeddedFile *file = asset(strcmp(slot, "script") == 0 ? page->script : slot);
    if (file)
        text_append(html, file->data, file->size);
    else if (strcmp(slot, "data") == 0)
        add_data(html, page->data);
    else if (strcmp(slot, "title") == 0)
        format_html(html, page->title && page->title[0] ? page->title : "Results");
    else if (strcmp(slot, "plan") == 0)
        format_html(html, page->plan ? page->plan : "");
    else if (strcmp(slot, "version") == 0)
        text_printf(html, ALFVEN_VERSION);
}

/* Appends a template from `rest` on, as far as {{body}}. Returns what follows that, or NULL. */
static const char *fill(Text *html, const Page *page, const char *rest) {
    for (const char *open; (open = strstr(rest, "{{"));) {
        text_append(html, rest, (size_t)(open - rest));
        if (strncmp(open, BODY, strlen(BODY)) == 0)
            return open + strlen(BODY);
        const size_t length = strcspn(open + 2, "}");
        char *slot = text_format("%.*s", (int)length, open + 2);
        fill_slot(html, page, slot);
        free(slot);
        rest = open + length + 4;
    }
    text_printf(html, "%s", rest);
    return NULL;
}

Status page_write(const Page *page, const char *path) {
    Text html = {0};
    const char *foot = fill(&html, page, asset("page.html")->data);
    fill(&html, page, asset(page->body)->data);
    fill(&html, page, foot);
    const Status status = file_replace(path, html.data, html.length, FILE_QUICK);
    text_free(&html);
    return status;
}
