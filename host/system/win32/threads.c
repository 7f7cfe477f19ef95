#include "system/threads.h"

#include "system/decimal.h"

#include <assert.h>
#include <process.h>
#include <windows.h>

static_assert(sizeof(SRWLOCK) == sizeof(NativeMutex) &&
                  sizeof(CONDITION_VARIABLE) == sizeof(NativeCondition) &&
                  sizeof(INIT_ONCE) == sizeof(NativeOnce),
              "each is one pointer");

static unsigned __stdcall run_thread(void *argument) {
    const Thread *thread = argument;
    const Locale locale = decimal_enter();
    thread->work(thread->context);
    decimal_leave(locale);
    return 0;
}

bool thread_start(Thread *thread, void (*work)(void *context), void *context) {
    *thread = (Thread){.work = work, .context = context};
    thread->native = (HANDLE)_beginthreadex(NULL, 0, run_thread, thread, 0, NULL);
    return thread->native != NULL;
}

void thread_join(Thread *thread) {
    WaitForSingleObject(thread->native, INFINITE);
    CloseHandle(thread->native);
}

int thread_processors(void) {
    const int count = (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return count > 1 ? count : 1;
}

void mutex_lock(Mutex *mutex) {
    AcquireSRWLockExclusive((SRWLOCK *)&mutex->native);
}

void mutex_unlock(Mutex *mutex) {
    ReleaseSRWLockExclusive((SRWLOCK *)&mutex->native);
}

void condition_wait(Condition *condition, Mutex *mutex) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)&condition->native, (SRWLOCK *)&mutex->native,
                              INFINITE, 0);
}

void condition_wake_all(Condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)&condition->native);
}

void once_run(Once *once, void (*work)(void)) {
    INIT_ONCE *native = (INIT_ONCE *)&once->native;
    BOOL first = FALSE;
    if (InitOnceBeginInitialize(native, 0, &first, NULL) && first) {
        work();
        InitOnceComplete(native, 0, NULL);
    }
}
