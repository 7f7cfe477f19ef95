#include "plan/budget.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "plan/quantity.h"
#include "store/queue.h"

#include <math.h>

/* For the pieces of output in flight and the kernel compiler, and for output that waits. */
#define RESERVE (128e6 + QUEUE_BYTES)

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
    const double room = fmax((double)memory_room().bytes - RESERVE, 0);
    return (double)grid_nodes(&plan->c->grid) * room / bytes;
}

static Status check_host(const Plan *plan, const DeviceInfo *device, const Budget *budget) {
    const MemoryRoom room = memory_room();
    const double available = (double)room.bytes;
    const double state = shared_bytes(device, budget) + RESERVE;
    if (state > available)
        return FAIL(STATUS_DEVICE,
                    "the run needs %s of memory, but there is %s %s. Use a smaller grid, a lower "
                    "model.precision or more machines, or %s.",
                    quantity_bytes(state).text, quantity_bytes(available).text, room.bound,
                    room.remedy);
    const double whole = whole_field_bytes(device, budget);
    if (ranks_self() > 0 || state + whole <= available)
        return STATUS_OK;
    return FAIL(
        STATUS_DEVICE,
        "the Fourier features need %s of host memory, but the run leaves %s %s; here they are "
        "limited to about %s nodes. Use a smaller grid, or do without them: "
        "initial.density=1, output.spectra_every=0, no initial.random%s.",
        quantity_bytes(whole).text, quantity_bytes(available - state).text, room.bound,
        quantity_count(budget_fourier_limit(plan, device, budget)).text,
        plan->scheme.has_field ? " or clean_divergence_every, and in 2D output.fields_every=0"
                               : "");
}

static Status total(const Plan *plan, const DeviceInfo *device, Budget *budget) {
    SolverOptions options;
    TRY(plan_solver_options(plan, &options));
    TRY(solver_plan(&options, device, &budget->solver));
    const FourierOptions fourier = plan_fourier_options(plan);
    TRY(fourier_plan(&fourier, device, &budget->fourier));
    /* Transforms give way to the state, and go to the host. */
    if (device && budget->solver.device_bytes + budget->fourier.device_bytes >
                      device->memory - device->reserve)
        TRY(fourier_plan(&fourier, NULL, &budget->fourier));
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

/* Memory depends little on the fields or the time step, and one step of a fluid at rest takes the
 * least. Whatever else is wrong with the case is left to the true plan. */
Status budget_screen(const Case *c, const DeviceInfo *device) {
    Case bare = *c;
    bare.initial.random.enabled = false;
    bare.solid_count = 0;
    bare.time.steps = 1;
    const double diffusivity = fmax(c->fluid.viscosity, c->fluid.resistivity);
    const PlanOrigin rest = {.dt = c->grid.dx * c->grid.dx / (10 * diffusivity),
                             .scales = {.wall_axis = -1}};
    Plan *plan = NULL;
    Status status = STATUS_OK;
    if (plan_create(&bare, &rest, &plan) == STATUS_OK) {
        plan->c = c;
        status = total(plan, device, &(Budget){0});
    }
    plan_free(plan);
    return ranks_agree(status);
}

bool budget_is_slow_to_plan(const Case *c) {
    const Grid *grid = &c->grid;
    const CaseRandom *random = &c->initial.random;
    double modes = 1;
    for (int axis = 0; random->enabled && axis < grid->dimensions; axis++)
        modes *= fmin(grid->n[axis], 1 + random->band[1] * grid->size[axis] / M_PI);
    return (random->enabled || c->initial.file || c->solid_count > 0) &&
           (modes > 1e6 || (double)grid_nodes(grid) > 9e9);
}
