#include "run/progress.h"

#include "base/clock.h"
#include "run/quantity.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { SHORTEST_BAR = 8, LONGEST_BAR = 30 };

Progress progress_start(const Timeline *timeline, int64_t first_step, bool shown) {
    const char *terminal = getenv("TERM");
    const bool bar = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    const double now = clock_seconds();
    return (Progress){.timeline = timeline,
                      .shown = shown,
                      .bar = bar,
                      .first_step = first_step,
                      .started = now,
                      .next_update = now + (bar ? 0 : 2)};
}

static int terminal_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/* A line that wrapped could not be drawn over, so a narrow terminal loses the bar, then words. */
static void draw_bar(double share, const char *words) {
    const int columns = terminal_columns() - 1;
    const int room = columns - (int)strlen(words) - 3;
    if (room < SHORTEST_BAR) {
        fprintf(stderr, "\r%.*s\033[K", columns, words);
        return;
    }
    const int width = room < LONGEST_BAR ? room : LONGEST_BAR;
    char cells[LONGEST_BAR];
    for (int i = 0; i < width; i++)
        cells[i] = i + 0.5 < share * width ? '#' : '.';
    fprintf(stderr, "\r[%.*s] %s\033[K", width, cells, words);
}

void progress_update(Progress *progress, int64_t step, double mlups) {
    const double now = clock_seconds(), elapsed = now - progress->started;
    if (!progress->shown || now < progress->next_update || step == progress->first_step)
        return;
    const int64_t steps = progress->timeline->steps;
    const double share = (double)step / (double)steps;
    const double left = elapsed * (double)(steps - step) / (double)(step - progress->first_step);
    char words[128];
    snprintf(words, sizeof words, "%3.0f %%  t = %-9.4g %4.*f MLUPS  %s left", floor(100 * share),
             timeline_time(progress->timeline, step), mlups < 10, mlups,
             quantity_duration(left).text);
    if (progress->bar)
        draw_bar(share, words);
    else
        fprintf(stderr, "%s\n", words);
    /* Lines thin out, so that the log of a long job stays short. */
    progress->next_update = now + (progress->bar ? 0.1 : fmin(fmax(elapsed / 4, 10), 600));
}

void progress_stop(const Progress *progress) {
    if (progress->shown && progress->bar)
        fputs("\r\033[K", stderr);
}
