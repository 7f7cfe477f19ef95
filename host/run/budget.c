#include "run/budget.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "run/quantity.h"

#include <math.h>

/* For the pieces of output in flight, and for the kernel compiler. */
#define RESERVE 128e6

/* What the ranks on this host take from its memory through their devices. */
static double shared_bytes(const DeviceInfo *device, const Budget *budget) {
    if (!device || !device->shares_host_memory)
        return 0;
    return (double)budget->solver.device_bytes * ranks_count_on_host();
}

static double whole_field_bytes(const DeviceInfo *device, const Budget *budget) {
    const bool shared = device && device->shares_host_memory;
    return (double)budget->host_bytes + (shared ? (double)budget->fourier.device_bytes : 0);
}

double budget_fourier_limit(const Plan *plan, const DeviceInfo *device, const Budget *budget) {
    if (budget->host_bytes == 0)
        return 0;
    const double bytes = whole_field_bytes(device, budget) + shared_bytes(device, budget);
    const double room = fmax((double)memory_available() - RESERVE, 0);
    return (double)grid_nodes(&plan->c->grid) * room / bytes;
}

static Status check_host(const Plan *plan, const DeviceInfo *device, const Budget *budget) {
    const double available = (double)memory_available();
    const double state = shared_bytes(device, budget) + RESERVE;
    if (state > available)
        return FAIL(STATUS_DEVICE,
                    "the run needs %s of memory, but this machine has %s free. Use a smaller "
                    "grid, a lower model.precision, or more machines.",
                    quantity_bytes(state).text, quantity_bytes(available).text);
    const double whole = whole_field_bytes(device, budget);
    if (ranks_self() > 0 || state + whole <= available)
        return STATUS_OK;
    return FAIL(STATUS_DEVICE,
                "the Fourier features need %s of host memory, but %s is free; here they are "
                "limited to about %s nodes. Use a smaller grid, or do without them: "
                "initial.density=1, output.spectra_every=0, no initial.random or "
                "clean_divergence_every, and in 2D output.fields_every=0.",
                quantity_bytes(whole).text, quantity_bytes(available - state).text,
                quantity_count(budget_fourier_limit(plan, device, budget)).text);
}

static Status total(const Plan *plan, const DeviceInfo *device, Budget *budget) {
    SolverOptions options;
    TRY(plan_solver_options(plan, &options));
    TRY(solver_plan(&options, device, &budget->solver));
    const FourierOptions fourier = plan_fourier_options(plan);
    TRY(fourier_plan(&fourier, device, &budget->fourier));
    /* The initial state is released before the first transform of the run. */
    const size_t initial = initial_host_bytes(plan->c);
    budget->host_bytes =
        initial > budget->fourier.host_bytes ? initial : budget->fourier.host_bytes;
    return device ? check_host(plan, device, budget) : STATUS_OK;
}

Status budget_make(const Plan *plan, const DeviceInfo *device, Budget *budget) {
    *budget = (Budget){0};
    return ranks_agree(total(plan, device, budget));
}
