#include "case/metals.h"

#include "base/memory.h"

static const Metal metals[] = {
    {"PbLi", 300, 9838, 2.187e-7, 7.89e5},    {"lithium", 300, 504.7, 1.050e-6, 3.435e6},
    {"sodium", 126.85, 920, 6.51e-7, 9.47e6}, {"GaInSn", 20, 6360, 3.4e-7, 3.27e6},
    {"mercury", 20, 13546, 1.147e-7, 1.04e6},
};

static const char *const properties[] = {"density", "viscosity", "conductivity"};

Status metal_lend(const Node *fluid, bool si, bool conducts, const Metal **metal) {
    const Node material = node_member(fluid, "material");
    const char *names[COUNT_OF(metals) + 1] = {0};
    int choice = 0;
    *metal = NULL;
    if (!material.json)
        return STATUS_OK;
    for (size_t i = 0; i < COUNT_OF(metals); i++)
        names[i] = metals[i].name;
    TRY(node_choice(&material, names, &choice));
    if (!si)
        return NODE_FAIL(&material, "needs \"units\": \"si\", in which its values are given.");
    *metal = &metals[choice];
    const double values[] = {(*metal)->density, (*metal)->viscosity, (*metal)->conductivity};
    for (size_t i = 0; i < COUNT_OF(properties) - !conducts; i++)
        node_or_number(fluid, properties[i], values[i]);
    return STATUS_OK;
}

void metal_take_back(const Node *fluid) {
    for (size_t i = 0; i < COUNT_OF(properties); i++) {
        const Node node = node_member(fluid, properties[i]);
        if (node.json && node.origin == ORIGIN_DEFAULT)
            cJSON_Delete(cJSON_DetachItemViaPointer(fluid->json, node.json));
    }
}
