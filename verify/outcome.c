#include "verify/outcome.h"

bool eg_outcome(EgOutcome *outcome, EgResult result, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *detail = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    outcome->result = result;
    EG_COPY_TEXT(outcome->detail, detail);
    return result == EG_RESULT_PASSED;
}

void eg_outcome_worsen(EgOutcome *outcome, const EgOutcome *other)
{
    if (other->result < outcome->result)
        *outcome = *other;
}

void eg_copy_text(char *to, size_t size, const char *from)
{
    const char *end;
    g_strlcpy(to, from, size);
    g_utf8_validate(to, -1, &end);
    to[end - to] = '\0';
}
