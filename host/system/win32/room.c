#include "system/room.h"

#include <stdint.h>
#include <windows.h>

#include <psapi.h>

/* Containers and batch systems put the process in a job. */
static size_t left_in_job(void) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION job = {0};
    if (!QueryInformationJobObject(NULL, JobObjectExtendedLimitInformation, &job, sizeof job, NULL))
        return SIZE_MAX;
    const DWORD flags = job.BasicLimitInformation.LimitFlags;
    size_t limit = flags & JOB_OBJECT_LIMIT_JOB_MEMORY ? job.JobMemoryLimit : SIZE_MAX;
    if (flags & JOB_OBJECT_LIMIT_PROCESS_MEMORY && job.ProcessMemoryLimit < limit)
        limit = job.ProcessMemoryLimit;
    PROCESS_MEMORY_COUNTERS used = {0};
    GetProcessMemoryInfo(GetCurrentProcess(), &used, sizeof used);
    return limit > used.PagefileUsage ? limit - used.PagefileUsage : 0;
}

MemoryRoom memory_room(void) {
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    GlobalMemoryStatusEx(&status);
    const MemoryRoom rooms[] = {
        {status.ullAvailPhys, "in this machine's free memory", "close other programs"},
        {status.ullAvailPageFile, "under Windows' commit limit",
         "close other programs or enlarge the paging file"},
        {left_in_job(), "under the memory limit of this job or container", "raise that limit"},
    };
    MemoryRoom least = rooms[0];
    for (size_t i = 1; i < sizeof rooms / sizeof *rooms; i++)
        if (rooms[i].bytes < least.bytes)
            least = rooms[i];
    return least;
}
