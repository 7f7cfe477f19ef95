/* A place in the case's JSON, and the typed values that can be read from it. */
#ifndef ALFVEN_CASE_NODE_H
#define ALFVEN_CASE_NODE_H

#include "case/case.h"
#include "json/json.h"

/* What every node of one load shares. */
typedef struct {
    const char *source;
    Scope scope; /* the parameters */
    double dx;   /* 0 until the grid is known */
    /* A parameter is defined in the middle of its first use, and reports its own place. */
    bool parameter_failed;
} Reader;

typedef struct {
    const Reader *reader;
    cJSON *json;       /* NULL when the key is absent or null */
    int origin;        /* of the value, or else of the nearest one around it */
    const char *doubt; /* json_doubt of the list that it is, or is an entry of */
    char key[112];     /* "initial.velocity[1]" */
} Node;

Node node_member(const Node *object, const char *name);
Node node_item(const Node *list, int index);
/* A member that is an object; it is added to the tree when absent, to receive defaults. */
Node node_section(const Node *object, const char *name);
/* A member, added to the tree with this value when absent. */
Node node_or_number(const Node *object, const char *name, double value);
Node node_or_text(const Node *object, const char *name, const char *value);

/* Sets the error message, after the source, the line and the key. It names a doubtful comma. */
void node_report(const Node *node, const char *format, ...) PRINTF_LIKE(2, 3);
#define NODE_FAIL(node, ...) (node_report(node, __VA_ARGS__), STATUS_USAGE)
/* "expected <what>, not a list", or "missing. Give <what>". */
Status node_refuse_type(const Node *node, const char *what);
/* Fails when both are present. */
Status node_exclude(const Node *a, const Node *b);

/* Fails for a list with a doubtful comma, if it has `least` entries with that as a decimal one. */
Status node_check_commas(const Node *list, int least);

/* The readers below leave their result alone when the node is absent. */

enum {
    IN_SPACE = VARIABLE_BIT(VARIABLE_X) | VARIABLE_BIT(VARIABLE_Y) | VARIABLE_BIT(VARIABLE_Z),
    AT_NODES = IN_SPACE | VARIABLE_BIT(VARIABLE_NODE),
};

Status node_expression(const Node *node, unsigned variables, Expression **expression);

typedef enum { ANY_NUMBER, NOT_NEGATIVE, POSITIVE } Range;

Status node_number(const Node *node, Range range, double *value);
Status node_whole(const Node *node, double least, double most, int64_t *value);
Status node_flag(const Node *node, bool *value);
/* For free(). A number is read as its digits. */
Status node_text(const Node *node, char **text);
/* A member that names a file, as an absolute path for free(), which the tree then holds too. */
Status node_path(const Node *object, const char *name, const char *folder, const char *what,
                 char **path);
/* Fails unless `name` is fit for a column or a file. */
Status node_check_label(const Node *node, const char *name);
/* The index of the matching name, whatever its letter case; `names` ends in NULL. */
Status node_choice(const Node *node, const char *const *names, int *index);

/* The parts of a list with an entry per axis, or of an object with some of "x", "y" and "z". */
Status node_components(const Node *node, int dimensions, Node parts[3]);
/* Components that are zero stay NULL. */
Status node_vector(const Node *node, int dimensions, unsigned variables, Expression *vector[3]);
Status node_point(const Node *node, int dimensions, double point[3]);

extern const char *const axis_names[4];

#endif
