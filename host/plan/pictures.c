#include "plan/pictures.h"

#include "base/text.h"
#include "base/words.h"

static const FieldDeclaration *find_picture(const FieldTable *fields, const char *name) {
    for (int i = 0; i < fields->count; i++) {
        const FieldDeclaration *field = &fields->fields[i];
        if (words_match(name, field->name) || words_match(name, drawing_name(field)) ||
            words_match(name, drawing_label(field)))
            return field;
    }
    return NULL;
}

static Status refuse_picture(const FieldTable *fields, const char *name) {
    Text known = {0};
    Guess guess = {.word = name};
    for (int i = 0; i < fields->count; i++) {
        text_printf(&known, "%s%s", i ? ", " : "", drawing_name(&fields->fields[i]));
        guess_consider(&guess, drawing_name(&fields->fields[i]));
    }
    error_set("output.pictures: this model and collision have no field \"%s\".%s Choose from %s.",
              word_shown(name, SIZE_MAX).text, guess_hint(&guess).text, known.data);
    text_free(&known);
    return STATUS_USAGE;
}

static void add_once(FieldTable *pictures, const FieldDeclaration *field) {
    if (!field_named(pictures, field->name))
        pictures->fields[pictures->count++] = *field;
}

static void choose_defaults(const FieldTable *fields, FieldTable *pictures) {
    for (int i = 0; i < fields->count; i++)
        if (fields->fields[i].drawing.by_default && fields->fields[i].drawing.leads)
            add_once(pictures, &fields->fields[i]);
    for (int i = 0; i < fields->count; i++)
        if (fields->fields[i].drawing.by_default)
            add_once(pictures, &fields->fields[i]);
}

Status pictures_choose(const CaseOutput *output, const FieldTable *fields, FieldTable *pictures) {
    pictures->count = 0;
    if (!output->has_pictures)
        choose_defaults(fields, pictures);
    for (int i = 0; i < output->picture_count; i++) {
        const FieldDeclaration *field = find_picture(fields, output->pictures[i]);
        if (!field)
            return refuse_picture(fields, output->pictures[i]);
        add_once(pictures, field);
    }
    return STATUS_OK;
}
