#include "app/config/process.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#define WIPED_STACK_SIZE ((size_t)256 << 10)

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED 1
#endif
#endif

void eg_process_harden(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* The limit does not bind a core_pattern that is a pipe (core(5)); this does. It also keeps
     * debuggers out, and LeakSanitizer is one. */
#ifndef SANITIZED
    prctl(PR_SET_DUMPABLE, 0);
#endif
}

__attribute__((noinline)) void eg_process_wipe_stack(void)
{
    char stack[WIPED_STACK_SIZE];
    explicit_bzero(stack, sizeof stack);
}

/* json-glib, Pango and GTK copy names and faces, and free the copies as they are. A sanitizer has
 * an allocator of its own, which these must not bypass. */
#if defined(__GLIBC__) && !defined(SANITIZED)

void __libc_free(void *memory);

void free(void *__ptr)
{
    if (__ptr)
        explicit_bzero(__ptr, malloc_usable_size(__ptr));
    __libc_free(__ptr);
}

void *realloc(void *__ptr, size_t __size)
{
    if (!__ptr)
        return malloc(__size);
    size_t held = malloc_usable_size(__ptr);
    if (__size <= held && __size > held / 2)
        return __ptr;
    /* Room to spare, so that growing by small steps does not copy at each. */
    size_t room = __size > held && __size - held < held / 2 ? held + held / 2 : __size;
    void *moved = __size ? malloc(room) : NULL;
    if (moved)
        memcpy(moved, __ptr, __size < held ? __size : held);
    if (moved || !__size)
        free(__ptr);
    return moved;
}

#endif
