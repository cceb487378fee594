#include "reader/image/decoder/decoder.h"

#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

/* A limit that the operator set lower stays. */
static bool limit(int resource, rlim_t soft, rlim_t hard)
{
    struct rlimit now;
    if (getrlimit((__rlimit_resource_t)resource, &now) != 0)
        return false;
    now.rlim_max = hard < now.rlim_max ? hard : now.rlim_max;
    now.rlim_cur = soft < now.rlim_max ? soft : now.rlim_max;
    return setrlimit((__rlimit_resource_t)resource, &now) == 0;
}

static bool set_limits(void)
{
    rlim_t memory = (rlim_t)EG_DECODER_MEMORY_MB << 20;
    rlim_t output = sizeof(EgPixelsHeader) + EG_PIXEL_SIZE * EG_MAX_IMAGE_PIXELS;
    return prctl(PR_SET_DUMPABLE, 0) == 0 && limit(RLIMIT_CORE, 0, 0) &&
           limit(RLIMIT_AS, memory, memory) && limit(RLIMIT_FSIZE, output, output) &&
           limit(RLIMIT_CPU, EG_DECODER_SECONDS, EG_DECODER_SECONDS + 1);
}

/* Memory that cannot be executed, writing the result, and leaving. */
static bool install_filter(void)
{
    static const int allowed[] = {SCMP_SYS(brk), SCMP_SYS(munmap), SCMP_SYS(mremap),
                                  SCMP_SYS(exit_group)};
    static const int mapping[] = {SCMP_SYS(mmap), SCMP_SYS(mmap2)};
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_KILL_PROCESS);
    bool built = filter && seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(write), 1,
                                            SCMP_A0(SCMP_CMP_EQ, STDOUT_FILENO, 0)) == 0;
    for (size_t i = 0; i < sizeof allowed / sizeof *allowed; i++)
        built = built && seccomp_rule_add(filter, SCMP_ACT_ALLOW, allowed[i], 0) == 0;
    for (size_t i = 0; i < sizeof mapping / sizeof *mapping; i++)
        built = built && seccomp_rule_add(filter, SCMP_ACT_ALLOW, mapping[i], 1,
                                          SCMP_A2(SCMP_CMP_MASKED_EQ, PROT_EXEC, 0)) == 0;
    return built && seccomp_load(filter) == 0;
}

bool eg_sandbox_enter(void)
{
    return set_limits() && install_filter();
}
