/* How functions fail: a status, which is also the exit status, and one message for the user. */
#ifndef ALFVEN_BASE_STATUS_H
#define ALFVEN_BASE_STATUS_H

typedef enum {
    STATUS_OK = 0,
    STATUS_VALIDATION = 1, /* a validation case missed its tolerance */
    STATUS_USAGE = 2,      /* bad command line or case */
    STATUS_DEVICE = 3,     /* no device, or not enough memory */
    STATUS_DIVERGED = 4,
    STATUS_IO = 5,
    STATUS_SIGNAL = 128, /* a stop; plus the number of the signal, if one asked for it */
} Status;

enum { MESSAGE_BYTES = 8192 };

/* To GCC, "printf" is the system's own dialect, which on Windows lacks %zu. */
#ifdef __clang__
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#else
#define PRINTF_LIKE(string, first) __attribute__((format(gnu_printf, string, first)))
#endif

/* Returns from the caller unless `call` succeeds. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const Status tried_ = (call);                                                              \
        if (tried_ != STATUS_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

/* Records this thread's message and evaluates to `status`: `return FAIL(STATUS_IO, "...")`.
 * A message names the cause and the fix, and has no final newline. */
#define FAIL(status, ...) (error_set(__VA_ARGS__), (status))

/* The arguments may include error_message(), to put a failure in context. */
void error_set(const char *format, ...) PRINTF_LIKE(1, 2);
const char *error_message(void);

#endif
