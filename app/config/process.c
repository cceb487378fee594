#include "app/config/process.h"

#include <sys/prctl.h>
#include <sys/resource.h>

#if defined(__SANITIZE_ADDRESS__)
#define LEAK_CHECKED 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LEAK_CHECKED 1
#endif
#endif

void eg_process_harden(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* The limit does not bind a core_pattern that is a pipe (core(5)); this does. It also keeps
     * debuggers out, and LeakSanitizer is one. */
#ifndef LEAK_CHECKED
    prctl(PR_SET_DUMPABLE, 0);
#endif
}
