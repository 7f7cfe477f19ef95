#include "run/progress.h"

#include "plan/quantity.h"
#include "system/clock.h"
#include "system/terminal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORTEST_BAR = 8, LONGEST_BAR = 30 };

static bool has_terminal(void) {
    const char *terminal = getenv("TERM");
    return terminal_is_present() && !(terminal && strcmp(terminal, "dumb") == 0);
}

void progress_say(const char *words) {
    if (has_terminal())
        fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, words);
}

Progress progress_start(const Timeline *timeline, bool shown) {
    return (Progress){.timeline = timeline, .shown = shown, .first_step = -1};
}

/* A line that wrapped could not be drawn over, so a narrow terminal loses the bar, then words. */
static void draw_bar(double share, const char *words) {
    const int room = terminal_columns() - (int)strlen(words) - 4;
    if (room < SHORTEST_BAR) {
        progress_say(words);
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
    if (progress->first_step < 0) {
        progress->first_step = step;
        progress->started = now;
        progress->next_update = now + (has_terminal() ? 0 : 2);
    }
    if (!progress->shown || now < progress->next_update || step == progress->first_step)
        return;
    const int64_t steps = progress->timeline->steps;
    const double share = (double)step / (double)steps;
    const double left = elapsed * (double)(steps - step) / (double)(step - progress->first_step);
    char words[128];
    snprintf(words, sizeof words, "%3.0f %%  t = %-9.4g %4.*f MLUPS  %s left", floor(100 * share),
             timeline_time(progress->timeline, step), mlups < 10, mlups,
             quantity_duration(left).text);
    if (has_terminal())
        draw_bar(share, words);
    else
        fprintf(stderr, "%s\n", words);
    /* Lines thin out, so that the log of a long job stays short. */
    progress->next_update = now + (has_terminal() ? 0.1 : fmin(fmax(elapsed / 4, 10), 600));
}
