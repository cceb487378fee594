#include "reader/base/error.h"

GQuark eg_error_quark(void)
{
    return g_quark_from_static_string("egate-error");
}

bool eg_error_is(const GError *error, EgError code)
{
    return g_error_matches(error, EG_ERROR, (int)code);
}

bool eg_error_pass(GError **error, GError **from)
{
    g_propagate_error(error, g_steal_pointer(from));
    return false;
}
