#include "converge/wording.h"

#include "base/memory.h"
#include "base/words.h"

#include <math.h>
#include <stdlib.h>

char *wording_result(const Estimate *estimate) {
    const double value = estimate->value, error = estimate->error;
    if (isnan(error))
        return memory_copy_string("");
    if (!isnormal(error))
        return text_format("%.9g ± 0", value);
    const double unit = pow(10, floor(log10(error)) - 1), shown = round(value / unit) * unit + 0.0;
    const double digits = shown == 0 ? 1 : floor(log10(fabs(shown) / unit) + 1e-9) + 1;
    return text_format("%.*g ± %.2g", (int)fmin(digits, 17), shown,
                       ceil(error / unit + 0.5) * unit);
}

static void remark(cJSON *remarks, Text *text) {
    json_append(remarks, json_string(text->data));
    text_free(text);
}

/* Appends the names of the columns of a kind with a verdict. Returns how many there are. */
static int list_names(const Study *study, FindingKind kind, Verdict verdict, Text *text) {
    int count = 0;
    for (const Finding *f = study->findings; f < study->findings + study->finding_count; f++)
        if (f->kind == kind && f->estimate.verdict == verdict)
            text_printf(text, "%s%s", count++ ? ", " : "", f->name);
    return count;
}

static void suggest_finer(const Study *study, Text *text) {
    const Rung *rungs = study->ladder.rungs;
    text_printf(text, "--grids %d,%d,%d", 2 * rungs[0].nodes, 2 * rungs[1].nodes,
                2 * rungs[2].nodes);
}

static void remark_on_parting(const Study *study, cJSON *remarks) {
    const FieldFinding *field = study->fields;
    while (!field->parted)
        field++;
    Text text = {0};
    text_printf(&text,
                "The runs do not approach one solution: the two finer ones differ by %.2g %% in "
                "'%s'. So no result that depends on the flow has an error bar, and extrapolated.h5 "
                "is the finest run's snapshot. If the flow is under-resolved, try ",
                100 * field->change, field->field->name);
    suggest_finer(study, &text);
    text_printf(&text, ". If it is chaotic, or oscillates for long, no grid will fix its state at "
                       "one time: end it earlier, or compare means (output.average_from).");
    remark(remarks, &text);
}

/* Rounding can stall a slow change, by up to a last digit for each step. */
static bool may_be_rounding(const Study *study) {
    const Setting *setting = &study->setting;
    bool any = false;
    for (const Finding *f = study->findings; f < study->findings + study->finding_count; f++) {
        const double *values = f->evidence.values;
        any |= f->estimate.verdict == VERDICT_NO_TREND &&
               fabs(values[2] - values[1]) < setting->epsilon * setting->steps * fabs(values[2]);
    }
    return any && study_finest(study)->precision != PRECISION_DOUBLE;
}

static void remark_on_no_trend(const Study *study, cJSON *remarks) {
    Text text = {0};
    if (!list_names(study, FINDING_RESULT, VERDICT_NO_TREND, &text))
        return;
    text_printf(&text,
                ": not converging, since the change from grid to grid does not shrink. Try ");
    suggest_finer(study, &text);
    text_printf(&text, "%s.", may_be_rounding(study) ? ", or model.precision=double" : "");
    if (study->setting.bounded)
        text_printf(&text, " At a sharp corner, a gradient may have no limit.");
    remark(remarks, &text);
}

cJSON *wording_remarks(const Study *study) {
    cJSON *remarks = json_list();
    Text text = {0};
    if (study->setting.parted)
        remark_on_parting(study, remarks);
    remark_on_no_trend(study, remarks);
    if (!study->setting.parted && study_field_share(study) < 1) {
        text_printf(
            &text,
            "The fields' errors follow no one order, so extrapolated.h5 has only %.0f %% of "
            "the usual correction. Finer grids may do better.",
            100 * study_field_share(study));
        remark(remarks, &text);
    }
    if (study->setting.staircase) {
        text_printf(&text,
                    "The solids are a staircase of whole cells, which is of first order and "
                    "scatters, so the bars are wide. An expression or a surface on a uniform "
                    "grid does better.");
        remark(remarks, &text);
    }
    if (study->setting.wall_law) {
        text_printf(&text,
                    "The wall law stands in for the Hartmann layers. Its error follows no order, "
                    "so the bars are wide, and gradients at those walls have no limit here. "
                    "For a clean order, resolve the layers, with model.hartmann_wall=false.");
        remark(remarks, &text);
    }
    if (study_is_steady(study)) {
        text_printf(&text, "The coarsest run became steady at this time. The bars include what the "
                           "finest has still to change; a lower time.steady narrows that.");
        remark(remarks, &text);
    } else if (study->c->time.steady > 0) {
        text_printf(&text, "The flow did not become steady, so the results are those of this time. "
                           "Raise time.end.");
        remark(remarks, &text);
    }
    return remarks;
}

static void add_row(Text *text, int width, const Finding *finding) {
    const Estimate *estimate = &finding->estimate;
    char *result = wording_result(estimate);
    /* The sign ± takes two bytes. */
    text_printf(text, "\n  %-*s  %-14.7g  %-*s", width, finding->name,
                finding->evidence.values[GRID_COUNT - 1], 26 + (*result != 0), result);
    free(result);
    if (estimate->verdict == VERDICT_CONVERGES || estimate->verdict == VERDICT_FIRST_ORDER)
        text_printf(text, "  order %.1f", estimate->order);
    else
        text_printf(text, "  %s", verdict_name(estimate->verdict));
}

char *wording_table(const Study *study, const cJSON *remarks) {
    int width = (int)strlen("quantity");
    for (size_t i = 0; i < study->finding_count; i++)
        width = (int)fmax(width, (double)strlen(study->findings[i].name));
    Text text = {0};
    text_printf(&text, "%s, at t = %.9g\n  %-*s  %-14s  %s", word_shown(study->c->title, 80).text,
                study_finest(study)->instant.time, width, "quantity", "finest", "extrapolated");
    for (size_t i = 0; i < study->finding_count; i++)
        if (study->findings[i].kind == FINDING_RESULT)
            add_row(&text, width, &study->findings[i]);
    Text zeros = {0};
    if (list_names(study, FINDING_ZERO, VERDICT_ROUND_OFF, &zeros))
        text_printf(&text, "\nZero to round-off: %s.", zeros.data);
    text_free(&zeros);
    for (const FieldFinding *f = study->fields; f < study->fields + study->field_count; f++)
        if (!study->setting.parted && !isnan(f->order))
            text_printf(&text,
                        "\nThe field '%s' is of order %.1f, and %.2g %% off in the finest run.",
                        f->field->name, f->order, 100 * f->errors[GRID_COUNT - 1]);
    for (const cJSON *item = remarks->child; item; item = item->next)
        text_printf(&text, "\n%s", item->valuestring);
    return text.data;
}
