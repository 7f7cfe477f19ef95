#include "analysis/fft_device.h"

#include "analysis/line.h"
#include "base/integers.h"
#include "base/memory.h"
#include "system/threads.h"

#include <math.h>
#include <stdlib.h>

static size_t array_length(const FftOptions *options) {
    return fft_row_length(options->n) * fft_row_count(options->n);
}

static size_t buffer_bytes(const FftOptions *options) {
    return array_length(options) * (options->is_double ? sizeof(double) : sizeof(float));
}

/* The array, and a spare that clFFT makes up to twice as large. */
size_t device_fft_bytes(const FftOptions *options) {
    return 3 * buffer_bytes(options);
}

#ifdef ALFVEN_HAS_CLFFT

#include <clFFT.h>

struct DeviceFft {
    FftOptions options;
    Device *device;
    cl_mem buffer, spare;
    clfftPlanHandle plans[2]; /* forward and inverse */
    int plan_count;
};

/* clFFT's set-up is global, and its teardown destroys every plan. */
static Mutex library = MUTEX_INIT;
static int library_users;

const char *device_fft_obstacle(const FftOptions *options, const DeviceInfo *device) {
    if (!device)
        return "there is no device";
    if (options->is_double && !device->has_double)
        return "the device has no double precision";
    if (options->n[0] == 1)
        return "the grid is one node wide";
    if (2 * buffer_bytes(options) > device->max_allocation)
        return "the grid passes the device's limit on one buffer";
    for (int axis = 0; axis < 3; axis++) {
        int rest = options->n[axis];
        for (int p = 2; p <= 13; p++)
            while (rest % p == 0)
                rest /= p;
        if (rest > 1)
            return "a length of the grid has a prime factor above 13";
    }
    return NULL;
}

static Status check_clfft(clfftStatus code, const char *action) {
    if (code == CLFFT_SUCCESS)
        return STATUS_OK;
    return FAIL(STATUS_DEVICE, "clFFT gave error %d while %s", (int)code, action);
}

static Status bake(DeviceFft *fft, bool inverse) {
    const int *n = fft->options.n;
    size_t lengths[3], real[3], hermitian[3], count = 0, stride = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (n[axis] == 1)
            continue;
        lengths[count] = (size_t)n[axis];
        real[count] = axis ? 2 * stride : 1;
        hermitian[count++] = stride;
        stride *= axis ? (size_t)n[axis] : fft_row_length(n) / 2;
    }
    const clfftDim dim = (clfftDim)count;
    TRY(check_clfft(
        clfftCreateDefaultPlan(&fft->plans[inverse], fft->device->context, dim, lengths),
        "making a plan"));
    fft->plan_count++;
    const clfftPlanHandle plan = fft->plans[inverse];
    const clfftLayout layouts[] = {CLFFT_REAL, CLFFT_HERMITIAN_INTERLEAVED};
    clfftSetPlanPrecision(plan, fft->options.is_double ? CLFFT_DOUBLE : CLFFT_SINGLE);
    clfftSetResultLocation(plan, CLFFT_INPLACE);
    clfftSetLayout(plan, layouts[inverse], layouts[!inverse]);
    clfftSetPlanInStride(plan, dim, inverse ? hermitian : real);
    clfftSetPlanOutStride(plan, dim, inverse ? real : hermitian);
    clfftSetPlanDistance(plan, inverse ? stride : 2 * stride, inverse ? 2 * stride : stride);
    /* Its scale is a float, too coarse for double precision: the host scales instead. */
    clfftSetPlanScale(plan, CLFFT_BACKWARD, 1);
    return check_clfft(clfftBakePlan(plan, 1, &fft->device->queue, NULL, NULL), "compiling a plan");
}

/* The plans share one spare buffer, where each would otherwise allocate its own. */
static Status allocate(DeviceFft *fft) {
    size_t forward = 0, inverse = 0;
    clfftGetTmpBufSize(fft->plans[0], &forward);
    clfftGetTmpBufSize(fft->plans[1], &inverse);
    const size_t spare = forward > inverse ? forward : inverse;
    cl_context context = fft->device->context;
    cl_int code = CL_SUCCESS;
    fft->buffer =
        clCreateBuffer(context, CL_MEM_READ_WRITE, buffer_bytes(&fft->options), NULL, &code);
    if (code == CL_SUCCESS && spare > 0)
        fft->spare = clCreateBuffer(context, CL_MEM_READ_WRITE, spare, NULL, &code);
    return device_check(code, "allocating for Fourier transforms");
}

/* `array` is the host's copy of `length` values, from `first` on. */
static Status transfer_piece(DeviceFft *fft, bool upload, double scale, double *array, size_t first,
                             size_t length) {
    cl_command_queue queue = fft->device->queue;
    const bool is_double = fft->options.is_double;
    const size_t size = is_double ? sizeof(double) : sizeof(float);
    cl_int code = CL_SUCCESS;
    void *mapped = clEnqueueMapBuffer(queue, fft->buffer, CL_TRUE,
                                      upload ? CL_MAP_WRITE_INVALIDATE_REGION : CL_MAP_READ,
                                      first * size, length * size, 0, NULL, NULL, &code);
    TRY(device_check(code, "moving data for a Fourier transform"));
    double *doubles = mapped;
    float *floats = mapped;
    for (size_t i = 0; i < length; i++) {
        if (!upload)
            array[i] = scale * (is_double ? doubles[i] : floats[i]);
        else if (is_double)
            doubles[i] = array[i];
        else
            floats[i] = (float)array[i];
    }
    return device_check(clEnqueueUnmapMemObject(queue, fft->buffer, mapped, 0, NULL, NULL),
                        "moving data for a Fourier transform");
}

static Status transfer(DeviceFft *fft, bool upload, double scale, double *array) {
    const size_t length = array_length(&fft->options), piece = DEVICE_PIECE / sizeof(double);
    for (size_t done = 0; done < length; done += piece)
        TRY(transfer_piece(fft, upload, scale, array + done, done, size_min(length - done, piece)));
    return STATUS_OK;
}

Status device_fft_transform(DeviceFft *fft, bool inverse, double *array) {
    const double nodes = (double)fft->options.n[0] * (double)fft_row_count(fft->options.n);
    TRY(transfer(fft, true, 1, array));
    TRY(check_clfft(
        clfftEnqueueTransform(fft->plans[inverse], inverse ? CLFFT_BACKWARD : CLFFT_FORWARD, 1,
                              &fft->device->queue, 0, NULL, NULL, &fft->buffer, NULL, fft->spare),
        "transforming"));
    return transfer(fft, false, inverse ? 1 : 1 / nodes, array);
}

/* A product of one irregular factor per axis, whose transform is the product of theirs. It fills
 * every node and every coefficient, so that a wrong index anywhere shows. */
typedef struct {
    const int *n;
    Complex *factors[2][3]; /* the values, and their transforms */
} Signal;

static Signal signal_create(const int n[3]) {
    Signal signal = {.n = n};
    for (int axis = 0; axis < 3; axis++) {
        const size_t length = (size_t)n[axis];
        Complex *values = signal.factors[0][axis] = memory_new(length, sizeof(Complex));
        Complex *coefficients = signal.factors[1][axis] = memory_new(length, sizeof(Complex));
        for (size_t i = 0; i < length; i++) {
            values[i] = cos(1 + axis + (double)i * (double)i);
            coefficients[i] = values[i] / (double)length;
        }
        Line *line = line_create(length, true);
        void *scratch = line_new_scratch(line);
        line_transform(line, coefficients, scratch);
        free(scratch);
        line_free(line);
    }
    return signal;
}

/* Replaces the array by the signal or its transform, and returns the relative size of the change.
 */
static double signal_replace(const Signal *signal, bool transformed, double *array) {
    const int *n = signal->n;
    Complex *const *factors = signal->factors[transformed];
    const size_t length = transformed ? fft_row_length(n) : (size_t)n[0];
    double change = 0, norm = 0;
    for (size_t row = 0; row < fft_row_count(n); row++, array += fft_row_length(n)) {
        const Complex across = factors[1][row % (size_t)n[1]] * factors[2][row / (size_t)n[1]];
        for (size_t i = 0; i < length; i++) {
            const Complex product = across * factors[0][transformed ? i / 2 : i];
            const double value = transformed && i % 2 ? cimag(product) : creal(product);
            change += (array[i] - value) * (array[i] - value);
            norm += value * value;
            array[i] = value;
        }
    }
    return sqrt(change / norm);
}

static Status check_plans(DeviceFft *fft) {
    const double tolerance = fft->options.is_double ? 1e-12 : 5e-6;
    const Signal signal = signal_create(fft->options.n);
    double *array = memory_new(array_length(&fft->options), sizeof *array);
    signal_replace(&signal, false, array);
    Status status = STATUS_OK;
    for (int inverse = 0; inverse < 2 && status == STATUS_OK; inverse++) {
        status = device_fft_transform(fft, inverse, array);
        const double error = signal_replace(&signal, !inverse, array);
        if (status == STATUS_OK && !(error < tolerance))
            status = FAIL(STATUS_DEVICE, "clFFT is wrong by %.2g on a known signal", error);
    }
    free(array);
    for (int i = 0; i < 6; i++)
        free(signal.factors[i / 3][i % 3]);
    return status;
}

static Status make_plans(DeviceFft *fft) {
    const clfftSetupData setup = {clfftVersionMajor, clfftVersionMinor, clfftVersionPatch, 0};
    if (library_users++ == 0)
        TRY(check_clfft(clfftSetup(&setup), "starting"));
    TRY(bake(fft, false));
    return bake(fft, true);
}

static Status prepare(DeviceFft *fft) {
    mutex_lock(&library);
    const Status status = make_plans(fft);
    mutex_unlock(&library);
    TRY(status);
    TRY(allocate(fft));
    return check_plans(fft);
}

Status device_fft_create(const FftOptions *options, Device *device, DeviceFft **fft) {
    /* A driver may grant more than there is, and then swap the state out at every transform. */
    const DeviceInfo *info = &device->info;
    if (device->taken + device_fft_bytes(options) > info->memory - info->reserve)
        return FAIL(STATUS_DEVICE, "the run leaves too little of the device's memory");
    *fft = memory_new(1, sizeof **fft);
    (*fft)->options = *options;
    (*fft)->device = device;
    const Status status = prepare(*fft);
    if (status != STATUS_OK) {
        device_fft_free(*fft);
        *fft = NULL;
    }
    return status;
}

void device_fft_free(DeviceFft *fft) {
    if (!fft)
        return;
    clFinish(fft->device->queue);
    if (fft->buffer)
        clReleaseMemObject(fft->buffer);
    if (fft->spare)
        clReleaseMemObject(fft->spare);
    mutex_lock(&library);
    for (int i = 0; i < fft->plan_count; i++)
        clfftDestroyPlan(&fft->plans[i]);
    if (--library_users == 0)
        clfftTeardown();
    mutex_unlock(&library);
    free(fft);
}

#else

#define LEFT_OUT "this program was built without clFFT"

const char *device_fft_obstacle(const FftOptions *options, const DeviceInfo *device) {
    (void)options, (void)device;
    return LEFT_OUT;
}

Status device_fft_create(const FftOptions *options, Device *device, DeviceFft **fft) {
    (void)options, (void)device;
    *fft = NULL;
    return FAIL(STATUS_DEVICE, LEFT_OUT);
}

Status device_fft_transform(DeviceFft *fft, bool inverse, double *array) {
    (void)fft, (void)inverse, (void)array;
    return FAIL(STATUS_DEVICE, LEFT_OUT);
}

void device_fft_free(DeviceFft *fft) {
    (void)fft;
}

#endif
