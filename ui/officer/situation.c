#include "ui/officer/situation.h"

#include "ui/look/language.h"
#include "ui/officer/fields.h"

typedef struct {
    const char *headline;
    const char *advice;
} Words;

static const EgSituation states[EG_LANE_STATE_COUNT] = {
    [EG_LANE_OUT_OF_SERVICE] = {{N_("Out of service"), "skipped", "bad"}, .drawing = "art/closed"},
    [EG_LANE_WELCOME] = {{N_("Free"), "passport", "calm"},
                         N_("Nobody is at this lane"),
                         N_("The console turns to the next traveller who needs you."),
                         .drawing = "art/place"},
    [EG_LANE_ASKING] = {{N_("Typing"), "keyboard", "calm"},
                        N_("A traveller is typing the document’s details"),
                        .drawing = "art/find-number"},
    [EG_LANE_WAITING] = {{N_("Presenting"), "passport", "calm"},
                         N_("Waiting for the document on the reader"),
                         .drawing = "art/hold"},
    [EG_LANE_READING] = {{N_("Reading"), "chip", "calm"},
                         N_("The chip is being read"),
                         .drawing = "art/hold"},
    [EG_LANE_BEARER] = {{N_("Compare the face"), "person", "call"},
                        N_("Is this the person at the lane?"),
                        N_("The document is valid. Compare the traveller with the portrait."),
                        .drawing = "art/camera"},
    [EG_LANE_CONFIRM] = {{N_("Confirming"), "list", "calm"},
                         N_("The passenger is checking their details"),
                         .drawing = "art/done"},
    [EG_LANE_STAMPING] = {{N_("Recording"), "stamp", "calm"},
                          N_("The crossing is being recorded"),
                          .drawing = "art/hold"},
    [EG_LANE_PASS] = {{N_("Admitted"), "passed", "good"},
                      N_("The traveller may pass"),
                      .drawing = "art/done"},
    [EG_LANE_REFERRAL] = {{N_("Not admitted"), "failed", "bad"},
                          N_("The traveller was sent to an officer"),
                          .drawing = "art/officer"},
    [EG_LANE_RETRY] = {{N_("Trying again"), "exchange", "calm"},
                       N_("The traveller was asked to try again"),
                       .drawing = "art/again"},
};

static const Words faults[EG_FAULT_NONE + 1] = {
    [EG_FAULT_STARTING] = {N_("The lane is starting"), N_("It opens once it has checked itself.")},
    [EG_FAULT_READER] = {N_("The reader does not answer"),
                         N_("Check the reader’s cable. The lane reopens by itself.")},
    [EG_FAULT_STORE] = {N_("The trust store is missing or out of date"),
                        N_("Have current certificates and revocation lists imported. The lane "
                           "reopens by itself.")},
    [EG_FAULT_CREDENTIAL] = {N_("The lane’s credentials cannot be used"),
                             N_("Have its certificates renewed. The lane reopens by itself.")},
    [EG_FAULT_DISK] = {N_("The disk is full"),
                       N_("Have space freed on it. The lane reopens by itself.")},
    [EG_FAULT_JOURNAL] = {N_("The journal cannot be written"),
                          N_("Have its file and disk checked. The lane reopens by itself.")},
    [EG_FAULT_CLOCK] = {N_("The lane’s clock is wrong"),
                        N_("Have the clock set. The lane reopens by itself.")},
};

static const char *const referrals[] = {
    [EG_VERDICT_INVALID] = N_("The document failed a check"),
    [EG_VERDICT_UNREAD] = N_("The chip could not be read"),
    [EG_VERDICT_UNDETERMINED] = N_("The document is not proven genuine"),
    [EG_VERDICT_VALID] = N_("The document is valid, but the rules bar this crossing"),
};

static EgSituation offline(const EgRemoteLane *lane)
{
    if (!*lane->problem)
        return (EgSituation){{N_("Connecting"), "exchange", "calm"},
                             N_("Connecting to the lane"),
                             .detail = "",
                             .drawing = "art/closed"};
    return (EgSituation){
        {N_("No connection"), "failed", "bad"},
        N_("The lane cannot be reached"),
        N_("Check that it is switched on and connected. The console keeps trying."),
        lane->problem,
        "art/closed"};
}

static void describe_fault(EgSituation *situation, const EgRemoteLane *lane)
{
    const Words *fault = &faults[lane->fault];
    situation->headline = fault->headline ? fault->headline : situation->mark.text;
    situation->advice = fault->advice;
    situation->detail = lane->fault_detail;
    if (lane->fault == EG_FAULT_STARTING && !*lane->fault_detail)
        situation->mark = (EgMark){N_("Starting"), "clock", "calm"};
}

static void describe_referral(EgSituation *situation, const EgRemoteLane *lane)
{
    EgVerdict verdict = eg_field_verdict(lane->report);
    situation->mark =
        (EgMark){N_("Referred to you"), "warning", verdict == EG_VERDICT_INVALID ? "bad" : "doubt"};
    const char *stamp = eg_field_text(eg_field_object(lane->report, "stamp"), "status");
    if (g_str_equal(stamp, "failed"))
        situation->headline = N_("The stamp could not be written");
    else if (verdict == EG_VERDICT_VALID && !lane->is_override)
        situation->headline = N_("The document is valid, but the bearer is not confirmed");
    else
        situation->headline = referrals[verdict];
}

static EgSituation in_english(const EgRemoteLane *lane)
{
    if (!lane->connected)
        return offline(lane);
    /* A lane stops its clock while it journals an answer, whichever that was. */
    bool is_recording = (lane->state == EG_LANE_BEARER || lane->state == EG_LANE_REFERRAL) &&
                        !lane->awaits_decision && lane->seconds_left == 0;
    EgSituation situation = states[is_recording ? EG_LANE_STAMPING : lane->state];
    situation.detail = lane->reason;
    if (lane->state == EG_LANE_OUT_OF_SERVICE)
        describe_fault(&situation, lane);
    else if (lane->state == EG_LANE_REFERRAL && lane->awaits_decision)
        describe_referral(&situation, lane);
    else if (lane->state == EG_LANE_PASS && lane->is_override)
        situation.mark = (EgMark){N_("Admitted by override"), "passed", "doubt"};
    else if (lane->state == EG_LANE_PASS && lane->profile == EG_PROFILE_CHECKIN)
        situation.mark.text = N_("Checked in");
    return situation;
}

EgSituation eg_situation_of(const EgRemoteLane *lane)
{
    EgSituation situation = in_english(lane);
    situation.mark.text = _(situation.mark.text);
    situation.headline = _(situation.headline);
    situation.advice = situation.advice ? _(situation.advice) : NULL;
    return situation;
}
