/* How far a read has come: the bytes so far, against those still expected. */
#include "app/crossing/state.h"

/* Usual sizes, until a file's own header tells better. */
enum {
    FACE_BYTES = 18000,
    SOD_BYTES = 2000,
    OTHER_FILE_BYTES = 800,
    RECORDS_BYTES = 2000,
};

static size_t expected_bytes(const EgCrossing *crossing)
{
    EgFileSet wanted = EG_FILE_BIT(EG_FILE_SOD) | EG_FILE_BIT(EG_FILE_DG2) |
                       (crossing->listed & crossing->setup.policy->optional_groups);
    EgFileSet open = wanted & ~crossing->settled & ~EG_FILE_BIT(crossing->current_file);
    size_t bytes = OTHER_FILE_BYTES;
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        if (open & EG_FILE_BIT(file))
            bytes += file == EG_FILE_DG2   ? FACE_BYTES
                     : file == EG_FILE_SOD ? SOD_BYTES
                                           : OTHER_FILE_BYTES;
    const EgEvidence *evidence = &crossing->report->evidence;
    for (EgApplication application = EG_APPLICATION_TRAVEL; application < EG_APPLICATION_COUNT;
         application++)
        if (evidence->offered[application] && !evidence->read[application] &&
            !evidence->lds2_closed[0])
            bytes += RECORDS_BYTES;
    return bytes;
}

void eg_crossing_progress(EgCrossing *crossing, size_t left)
{
    const EgCrossingObserver *observer = &crossing->setup.observer;
    if (!observer->progress)
        return;
    EgTraffic traffic = eg_card_traffic(crossing->card);
    double done = (double)(traffic.bytes_sent + traffic.bytes_received);
    double fraction = done / (done + (double)(left + expected_bytes(crossing)));
    crossing->fraction =
        crossing->report->evidence.complete ? 1 : MAX(crossing->fraction, fraction);
    observer->progress(crossing->step, crossing->fraction, observer->data);
}
