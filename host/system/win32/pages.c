#include "system/pages.h"

#include "system/threads.h"

#include <stdint.h>
#include <windows.h>

static bool may_lock;

/* Large pages take the right to "lock pages in memory", which an administrator can give. */
static void claim_right_to_lock(void) {
    HANDLE token = NULL;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_ADJUST_PRIVILEGES, &token))
        return;
    TOKEN_PRIVILEGES wish = {.PrivilegeCount = 1,
                             .Privileges = {{.Attributes = SE_PRIVILEGE_ENABLED}}};
    may_lock = LookupPrivilegeValueW(NULL, L"SeLockMemoryPrivilege", &wish.Privileges[0].Luid) &&
               AdjustTokenPrivileges(token, FALSE, &wish, 0, NULL, NULL) &&
               GetLastError() == ERROR_SUCCESS;
    CloseHandle(token);
}

Pages pages_map(size_t bytes) {
    static Once once = ONCE_INIT;
    once_run(&once, claim_right_to_lock);
    const size_t size = (bytes + 2 * HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    const DWORD usable = MEM_RESERVE | MEM_COMMIT;
    char *mapping =
        may_lock ? VirtualAlloc(NULL, size, usable | MEM_LARGE_PAGES, PAGE_READWRITE) : NULL;
    if (!mapping)
        mapping = VirtualAlloc(NULL, size, usable, PAGE_READWRITE);
    if (!mapping)
        return (Pages){0};
    return (Pages){mapping + (HUGE_PAGE - (uintptr_t)mapping % HUGE_PAGE) % HUGE_PAGE, mapping,
                   size};
}

void pages_free(Pages *pages) {
    if (pages->mapping)
        VirtualFree(pages->mapping, 0, MEM_RELEASE);
    *pages = (Pages){0};
}
