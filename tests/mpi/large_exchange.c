/* For two ranks: one transfer holds more bytes than an int counts, and the other just a few. */
#include "base/memory.h"
#include "base/ranks.h"
#include "mpi/world.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Only every so many words are set, so that the sender's pages stay untouched. */
enum { STRIDE = 100003 };

static size_t words_from(int rank) {
    return rank == 0 ? ((size_t)1 << 28) + 1001 : 3;
}

static uint64_t word_at(size_t index, size_t count) {
    return index % STRIDE == 0 || index == count - 1 ? index + 1 : 0;
}

int main(void) {
    if (world_start() != STATUS_OK || ranks_count() != 2)
        return EXIT_FAILURE;
    const int other = 1 - ranks_self();
    const size_t sent = words_from(ranks_self()), received = words_from(other);
    uint64_t *out = memory_new(sent, sizeof *out), *in = memory_new(received, sizeof *in);
    for (size_t i = 0; i < sent; i += STRIDE)
        out[i] = word_at(i, sent);
    out[sent - 1] = word_at(sent - 1, sent);
    ranks_exchange(&(Transfer){other, 0, out, sent * sizeof *out},
                   &(Transfer){other, 0, in, received * sizeof *in}, 1);
    size_t right = 0;
    for (size_t i = 0; i < received; i++)
        right += in[i] == word_at(i, received);
    printf("%zu bytes arrived\n", right * sizeof *in);
    free(in);
    free(out);
    world_stop();
    return right == received ? EXIT_SUCCESS : EXIT_FAILURE;
}
