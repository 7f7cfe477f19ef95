#include "cli/console.h"

#include "base/ranks.h"
#include "plan/quantity.h"
#include "system/clock.h"
#include "system/process.h"
#include "system/signals.h"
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

static void put_words(const char *words) {
    if (has_terminal())
        fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, words);
}

/* A line that wrapped could not be drawn over, so a narrow terminal loses the bar, then words. */
static void draw_bar(double share, const char *words) {
    const int room = terminal_columns() - (int)strlen(words) - 4;
    if (room < SHORTEST_BAR) {
        put_words(words);
        return;
    }
    const int width = room < LONGEST_BAR ? room : LONGEST_BAR;
    char cells[LONGEST_BAR];
    for (int i = 0; i < width; i++)
        cells[i] = i + 0.5 < share * width ? '#' : '.';
    fprintf(stderr, "\r[%.*s] %s\033[K", width, cells, words);
}

static void show_progress(Console *console, const alfven_event *event) {
    const double now = clock_seconds(), elapsed = now - console->started;
    if (console->first_step == 0) {
        console->first_step = event->step;
        console->started = now;
        console->next_update = now + (has_terminal() ? 0 : 2);
    }
    const int64_t step = event->step, steps = event->last_step;
    if (now < console->next_update || step == console->first_step)
        return;
    const double share = event->share;
    const double left = elapsed * (double)(steps - step) / (double)(step - console->first_step);
    char words[128];
    snprintf(words, sizeof words, "%3.0f %%  t = %-9.4g %4.*f MLUPS  %s%s left", floor(100 * share),
             event->time, event->mlups < 10, event->mlups, *event->text ? "at most " : "",
             quantity_duration(left).text);
    if (has_terminal())
        draw_bar(share, words);
    else
        fprintf(stderr, "%s\n", words);
    /* Lines thin out, so that the log of a long job stays short. */
    console->next_update = now + (has_terminal() ? 0.1 : fmin(fmax(elapsed / 4, 10), 600));
}

static void write_line(const char *prefix, const char *text) {
    /* On a terminal the line may hold the bar. */
    fprintf(stderr, "%s%s%s\n", terminal_is_present() ? "\r\033[K" : "", prefix, text);
}

static void show(Console *console, const alfven_event *event) {
    if (event->kind == ALFVEN_EVENT_WARNING) {
        write_line("warning: ", event->text);
    } else if (event->kind == ALFVEN_EVENT_PLAN || event->kind == ALFVEN_EVENT_RESULT) {
        console_clear(console);
        puts(event->text);
        fflush(stdout);
    } else if (console->quiet) {
        return;
    } else if (event->kind == ALFVEN_EVENT_NOTE) {
        write_line("", event->text);
    } else if (event->kind == ALFVEN_EVENT_SETUP) {
        put_words(event->text);
        console->drawn = true;
        console->first_step = 0;
    } else if (event->kind == ALFVEN_EVENT_PROGRESS) {
        show_progress(console, event);
    }
}

static int listen_to(const alfven_event *event, void *console) {
    if (ranks_self() == 0)
        show(console, event);
    if (event->kind != ALFVEN_EVENT_POLL)
        return ALFVEN_GO_ON;
    if (signals_stop_number() != 0)
        return ALFVEN_STOP + signals_stop_number();
    return signals_take_checkpoint_request() ? ALFVEN_CHECKPOINT : ALFVEN_GO_ON;
}

alfven_options console_options(Console *console) {
    static const char *const *settings;
    if (!settings)
        settings = process_environment("ALFVEN_");
    alfven_options options = ALFVEN_OPTIONS_INIT;
    options.settings = settings;
    options.listener = listen_to;
    options.user = console;
    return options;
}

void console_clear(Console *console) {
    if (console->drawn)
        put_words("");
    console->drawn = false;
}
