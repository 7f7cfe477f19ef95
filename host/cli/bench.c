#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "cli/bench_table.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "solver/bandwidth.h"
#include "validate/validate.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define REPORT_FILE "alfven-report.json"
#define EXTRAS "temperature, buoyancy, rotation, friction, stirring, hall"
#define CASES "free-slip, no-slip, duct, force, sphere, liquid-metal"

typedef struct {
    const char *device, *model, *lattice, *magnetic_lattice, *collision, *precision;
    const char *dimensions, *grid, *seconds, *walls, *output, *with, *cases;
    bool json, all, report, sphere;
} Request;

/* A list of names with commas between them, or NULL for any. */
static bool listed(const char *list, const char *name) {
    const size_t length = name ? strlen(name) : 0;
    for (const char *item = list; item && name; item = strchr(item, ',')) {
        item += *item == ',';
        if (strncasecmp(item, name, length) == 0 && (item[length] == ',' || !item[length]))
            return true;
    }
    return !list;
}

static bool names_scheme(const void *context, const SchemeChoice *choice) {
    const Request *request = context;
    return listed(request->model, choice->model) && listed(request->lattice, choice->lattice) &&
           listed(request->magnetic_lattice, choice->magnetic_lattice) &&
           listed(request->collision, choice->collision) &&
           listed(request->dimensions, choice->dimensions == 2 ? "2" : "3");
}

static bool passes_filters(const Request *request, const SchemeChoice *choice) {
    return names_scheme(request, choice) &&
           listed(request->precision, precision_name(choice->precision));
}

/* Without options, the table has each collision on the usual lattices, each other lattice with BGK,
 * and the other precisions with BGK on the usual lattices. With options it has what they leave, in
 * single precision and with the usual lattice for the field unless they say otherwise. */
static bool is_wanted(const Request *request, const SchemeChoice *choice) {
    if (request->all || !passes_filters(request, choice))
        return passes_filters(request, choice);
    const bool usual_field =
        !scheme_model_has_field(choice->model) || listed("d2q5,d3q7", choice->magnetic_lattice);
    const bool usual = usual_field && listed("d2q9,d3q19", choice->lattice);
    const bool bgk = listed("bgk", choice->collision),
               single = choice->precision == PRECISION_SINGLE;
    if (request->cases)
        return (request->model || listed("flow,vector", choice->model)) &&
               (request->collision || listed("entropic,bgk", choice->collision)) &&
               (request->lattice || usual) && (request->precision || single);
    if (scheme_model_has_potential(choice->model) && !request->model && !request->collision)
        return usual && listed("mrt", choice->collision) && (single || request->precision);
    if (!request->model && !request->lattice && !request->magnetic_lattice && !request->collision)
        return single || request->precision ? usual || bgk : usual && bgk;
    return (single || request->precision) &&
           (usual_field || !choice->magnetic_lattice || request->magnetic_lattice);
}

typedef struct {
    SchemeChoice choice;
    RealCase real_case;
} Row;

static bool wants_case(const Request *request, RealCase which, const SchemeChoice *choice) {
    if (which == NO_REAL_CASE)
        return !request->sphere && !request->cases;
    const bool named = request->cases ? listed(request->cases, "all") ||
                                            listed(request->cases, real_case_names[which])
                                      : request->sphere && which == REAL_SPHERE;
    return named && real_case_takes(which, *choice);
}

/* The wanted combinations that exist, for free(). */
static int list_rows(const Request *request, unsigned extras, Row **rows) {
    int count = 0;
    SchemeChoice choice;
    Scheme scheme;
    for (int precision = PRECISION_SINGLE; precision <= PRECISION_HALF; precision++) {
        for (int i = 0; scheme_enumerate(i, &choice); i++) {
            choice.precision = (Precision)precision;
            const SchemeChoice extended = benchmark_choice_with(choice, extras);
            if (!is_wanted(request, &choice) || scheme_select(&extended, &scheme) != STATUS_OK)
                continue;
            for (int which = NO_REAL_CASE; which < REAL_CASE_COUNT; which++) {
                if (!wants_case(request, (RealCase)which, &choice))
                    continue;
                *rows = memory_resize(*rows, (size_t)count + 1, sizeof **rows);
                (*rows)[count++] = (Row){choice, (RealCase)which};
            }
        }
    }
    return count;
}

static Status read_number(const char *name, const char *text, double low, double high,
                          double *value) {
    char *end = NULL;
    if (text)
        *value = strtod(text, &end);
    if (text && (end == text || *end || !(*value >= low && *value <= high)))
        return FAIL(STATUS_USAGE, "--%s is \"%s\". Give a number from %g to %g.", name, text, low,
                    high);
    return STATUS_OK;
}

/* A bit for each of the names; false if the list has anything else. */
static bool read_names(const char *list, const char *const names[], int count, unsigned *bits) {
    int commas = 0;
    for (const char *next = list; *next; next++)
        commas += *next == ',';
    for (int i = 0; i < count; i++)
        *bits |= (unsigned)listed(list, names[i]) << i;
    return __builtin_popcount(*bits) > commas;
}

static Status read_extras(const Request *request, unsigned *extras) {
    if (!read_names(request->with, benchmark_extras, EXTRA_COUNT, extras))
        return FAIL(STATUS_USAGE, "--with is \"%s\". Give some of " EXTRAS ".", request->with);
    if (request->walls && (*extras >> EXTRA_STIRRING & 1))
        return FAIL(STATUS_USAGE, "stirring needs a periodic box. Leave --walls out.");
    return STATUS_OK;
}

static Status read_benchmark(const Request *request, Benchmark *benchmark) {
    double side = 0;
    *benchmark = (Benchmark){.seconds = 1.5};
    if (request->sphere + !!request->cases + !!request->with > 1)
        return FAIL(STATUS_USAGE,
                    "--cases, --sphere and --with are separate comparisons. Give one.");
    if ((request->sphere || request->cases) && request->walls)
        return FAIL(STATUS_USAGE, "--%s compares with a periodic box. Leave --walls out.",
                    request->sphere ? "sphere" : "cases");
    if (request->cases && strcasecmp(request->cases, "all") != 0 &&
        !read_names(request->cases, real_case_names, REAL_CASE_COUNT, &(unsigned){0}))
        return FAIL(STATUS_USAGE, "--cases is \"%s\". Give all, or some of " CASES ".",
                    request->cases);
    if (request->with)
        TRY(read_extras(request, &benchmark->extras));
    TRY(read_number("grid", request->grid, 8, 100000, &side));
    TRY(read_number("seconds", request->seconds, 0.001, 3600, &benchmark->seconds));
    benchmark->side = (int)side;
    for (const char *axis = request->walls; axis && *axis; axis++) {
        if (*axis < 'x' || *axis > 'z')
            return FAIL(STATUS_USAGE, "--walls is \"%s\". Give axes, such as y or xyz.",
                        request->walls);
        benchmark->walls[*axis - 'x'] = true;
    }
    return STATUS_OK;
}

typedef struct {
    const Request *request;
    Benchmark benchmark;
    Row *rows;
    int count;
    BenchTable table;
    char *miss; /* the message of the last validation that failed */
} Survey;

static Status time_choices(Survey *survey, Device *device) {
    double bandwidth = 0;
    TRY(ranks_agree(bandwidth_measure(device, &bandwidth)));
    ranks_sum(&bandwidth, 1);
    bench_table_bandwidth(&survey->table, &device->info, bandwidth);
    Status status = STATUS_OK;
    int timed = 0;
    for (int i = 0; i < survey->count; i++) {
        Timing timing;
        const SchemeChoice *choice = &survey->rows[i].choice;
        survey->benchmark.real_case = survey->rows[i].real_case;
        survey->benchmark.choice = *choice;
        status = benchmark_run(&survey->benchmark, device, &timing);
        if (status == STATUS_OK) {
            bench_table_row(&survey->table, &timing);
            timed++;
            continue;
        }
        double lost = device->lost;
        ranks_max(&lost, 1);
        if (status != STATUS_DEVICE || survey->count == 1 || lost > 0)
            return status;
        bench_table_failure(&survey->table, choice);
        log_note("left out %s on %s, in %s precision: %s", choice->collision, choice->lattice,
                 precision_name(choice->precision), error_message());
    }
    return timed ? STATUS_OK : status;
}

/* A device that misses is still timed: a report is most wanted where something is wrong. */
static Status validate_choices(Survey *survey, Device *device) {
    const ValidateOptions options = {
        .accepts = names_scheme,
        .context = survey->request,
        .record = json_put(survey->table.device, "validation", json_object())};
    const Status status = validate_device(&options, device);
    putchar('\n');
    if (!json_member(options.record, "runs")->child)
        log_warning("no quick check runs these schemes, so the report validates nothing.");
    if (status != STATUS_VALIDATION)
        return status;
    free(survey->miss);
    survey->miss = memory_copy_string(error_message());
    return STATUS_OK;
}

static Status time_device(Survey *survey, const DeviceInfo *info) {
    Device device = {0};
    bench_table_device(&survey->table, info);
    Status status = *info->obstacle ? FAIL(STATUS_DEVICE, "%s", info->obstacle)
                                    : ranks_agree(device_open(info, &device));
    if (status == STATUS_OK && survey->request->report)
        status = validate_choices(survey, &device);
    if (status == STATUS_OK)
        status = time_choices(survey, &device);
    if (status != STATUS_OK)
        bench_table_failure(&survey->table, NULL);
    device_close(&device);
    return status;
}

static Status time_devices(Survey *survey, const char *choice) {
    if (!choice || strcmp(choice, "all") != 0) {
        DeviceInfo info;
        TRY(ranks_agree(device_find(choice, &info)));
        return time_device(survey, &info);
    }
    if (ranks_count() > 1)
        return FAIL(STATUS_USAGE,
                    "--device all times one device after another. Run it without mpirun.");
    DeviceInfo *devices = NULL;
    int count = 0, timed = 0;
    TRY(device_list(&devices, &count));
    Status status = STATUS_OK;
    for (int i = 0; i < count; i++) {
        status = time_device(survey, &devices[i]);
        timed += status == STATUS_OK;
        if (status != STATUS_OK && count > 1)
            log_warning("could not time %s: %s", devices[i].name, error_message());
    }
    free(devices);
    return timed ? STATUS_OK : status;
}

/* Before the work, so that minutes of it are not lost to a folder that cannot be written. */
static Status check_report(const Request *request, const char *path) {
    if (request->output && !request->report)
        return FAIL(STATUS_USAGE, "--output names the file of a report. Add --report.");
    if (request->report && request->json)
        return FAIL(STATUS_USAGE, "--report writes its JSON to a file. Leave --json out.");
    if (!request->report || ranks_self() > 0)
        return STATUS_OK;
    if (file_is_folder(path))
        return FAIL(STATUS_USAGE, "%s is a folder. Give --output the name of a file.", path);
    Draft draft;
    TRY(draft_begin(path, &draft));
    draft_end(&draft, STATUS_IO, FILE_QUICK);
    return STATUS_OK;
}

static Status write_report(const cJSON *root, const char *path) {
    char *text = json_write(root);
    const Status status = file_replace(path, text, strlen(text), FILE_QUICK);
    free(text);
    if (status == STATUS_OK)
        log_note("Wrote %s. It holds no user name, host name or path.", path);
    return status;
}

static Status survey_devices(Survey *survey, const char *path) {
    const Status status = time_devices(survey, survey->request->device);
    if (survey->request->report && survey->table.root && ranks_self() == 0)
        TRY(write_report(survey->table.root, path));
    return status == STATUS_OK && survey->miss ? FAIL(STATUS_VALIDATION, "%s", survey->miss)
                                               : status;
}

Status command_bench(int argc, char **argv) {
    Request request = {0};
    const Option options[] = {
        {"device", 0, "D", "an index, part of a name, or \"all\"", .value = &request.device},
        {"json", 0, NULL, "print JSON instead of a table", .flag = &request.json},
        {"report", 0, NULL, "validate too, and write it all to one file", .flag = &request.report},
        {"output", 'o', "FILE", "the report's file (" REPORT_FILE ")", .value = &request.output},
        {"all", 0, NULL, "time every combination, in every precision", .flag = &request.all},
        {"model", 0, "NAMES", "only these models", .value = &request.model},
        {"lattice", 0, "NAMES", "only these lattices", .value = &request.lattice},
        {"magnetic-lattice", 0, "NAMES", "only these lattices for the field",
         .value = &request.magnetic_lattice},
        {"collision", 0, "NAMES", "only these collisions", .value = &request.collision},
        {"precision", 0, "NAMES", "only these: single, double, half", .value = &request.precision},
        {"dimensions", 0, "N", "only 2 or 3", .value = &request.dimensions},
        {"grid", 0, "N", "nodes along each axis (4096 in 2D, 192 in 3D)", .value = &request.grid},
        {"walls", 0, "AXES", "put walls across these axes, such as y or xyz",
         .value = &request.walls},
        {"cases", 0, "NAMES", "compare these cases, or \"all\", with an empty box",
         .value = &request.cases},
        {"sphere", 0, NULL, "compare a sphere in an open channel with an empty box",
         .flag = &request.sphere},
        {"with", 0, "NAMES", "compare with the box that has these too", .value = &request.with},
        {"seconds", 0, "S", "time each row for this long (1.5)", .value = &request.seconds},
    };
    const Usage usage = {
        .description =
            "Times each scheme, in millions of node updates per second (MLUPS). The limit is\n"
            "the device's bandwidth, measured in the same run, over the bytes that an update\n"
            "moves. A CPU can pass it, by making several steps per trip through memory.\n"
            "NAMES is one name, or several with commas between them. --with takes\n" EXTRAS
            ", and --cases takes\n" CASES ".\n",
        .examples = "  alfven bench --device all\n"
                    "  alfven bench --report\n"
                    "  alfven bench --cases all\n"
                    "  alfven bench --lattice d2q9 --collision bgk,entropic --grid 512\n",
        .options = options,
        .option_count = COUNT_OF(options)};
    CommandLine line;
    TRY(options_parse(&usage, argc, argv, &line));
    if (line.helped)
        return STATUS_OK;
    const char *path = request.output ? request.output : REPORT_FILE;
    TRY(ranks_agree(check_report(&request, path)));
    Survey survey = {.request = &request,
                     .table = {.json = request.json,
                               .sphere = request.sphere,
                               .cases = request.cases != NULL,
                               .extras = request.with}};
    TRY(read_benchmark(&request, &survey.benchmark));
    survey.count = list_rows(&request, survey.benchmark.extras, &survey.rows);
    if (survey.count == 0)
        return FAIL(STATUS_USAGE, "no scheme fits these options. Run `alfven bench --all --grid 16 "
                                  "--seconds 0.01` to see every scheme, or leave an option out.");
    const Status status = survey_devices(&survey, path);
    bench_table_finish(&survey.table);
    free(survey.rows);
    free(survey.miss);
    return status;
}
