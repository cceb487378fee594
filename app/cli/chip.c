/* `egate chip`: a simulated chip behind a reader that other programs can open. */
#include "reader/sim/chip.h"
#include "app/cli/command.h"
#include "reader/sim/pn532.h"
#include "reader/sim/vpcd.h"

#include <signal.h>
#include <stdio.h>

static struct {
    gboolean pn532;
    char *vpcd;
    gboolean type_b;
    gboolean only_106;
    gboolean fails_at_424;
    char *frame_size;
    char *slow;
    char *lose_every;
    char *repeat_every;
    char *out_of_step;
} given;

static const GOptionEntry options[] = {
    {"pn532", 0, 0, G_OPTION_ARG_NONE, &given.pn532,
     "Be a PN532 on a pseudo-terminal, and print its name", NULL},
    {"vpcd", 0, 0, G_OPTION_ARG_FILENAME, &given.vpcd,
     "Be the card in the vpcd reader on this port of 127.0.0.1", "PORT"},
    {"type-b", 0, 0, G_OPTION_ARG_NONE, &given.type_b, "The chip is of ISO 14443 type B", NULL},
    {"only-106", 0, 0, G_OPTION_ARG_NONE, &given.only_106, "The chip offers 106 kbit/s only", NULL},
    {"fails-at-424", 0, 0, G_OPTION_ARG_NONE, &given.fails_at_424,
     "The chip offers 424 kbit/s but falls silent at it", NULL},
    {"frame-size", 0, 0, G_OPTION_ARG_FILENAME, &given.frame_size,
     "The chip takes frames of at most 16 to 256 bytes", "BYTES"},
    {"slow", 0, 0, G_OPTION_ARG_FILENAME, &given.slow, "Each cryptographic command takes this long",
     "MS"},
    {"lose-every", 0, 0, G_OPTION_ARG_FILENAME, &given.lose_every,
     "Every Nth frame or its answer is lost", "N"},
    {"repeat-every", 0, 0, G_OPTION_ARG_FILENAME, &given.repeat_every,
     "Every Nth answer repeats the one before", "N"},
    {"out-of-step-after", 0, 0, G_OPTION_ARG_FILENAME, &given.out_of_step,
     "After N frames the reader fails until it is opened again", "N"},
    {0},
};

static bool take_number(const char *option, char **text, unsigned min, unsigned max,
                        unsigned *number, GError **error)
{
    g_autofree char *typed = g_steal_pointer(text);
    guint64 value = 0;
    if (typed && !g_ascii_string_to_unsigned(typed, 10, min, max, &value, NULL))
        return eg_fail(error, EG_ERROR_USAGE, "--%s takes a number from %u to %u, not \"%s\".",
                       option, min, max, typed);
    *number = (unsigned)value;
    return true;
}

static bool take_options(EgPn532Options *field, unsigned *port, GError **error)
{
    enum {
        MOST = 1000000
    };
    bool about_the_field = given.type_b || given.only_106 || given.fails_at_424 ||
                           given.frame_size || given.slow || given.lose_every ||
                           given.repeat_every || given.out_of_step;
    if (!given.pn532 == !given.vpcd)
        return eg_fail(error, EG_ERROR_USAGE, "Give either --pn532 or --vpcd PORT.");
    if (given.vpcd && about_the_field)
        return eg_fail(error, EG_ERROR_USAGE,
                       "vpcd carries whole APDUs and has no radio. The options for types, rates "
                       "and frames go with --pn532.");
    field->type_b = given.type_b;
    field->only_106 = given.only_106;
    field->fails_at_424 = given.fails_at_424;
    return take_number("vpcd", &given.vpcd, 1, UINT16_MAX, port, error) &&
           take_number("frame-size", &given.frame_size, 16, 256, &field->frame_size, error) &&
           take_number("slow", &given.slow, 0, MOST, &field->slow_ms, error) &&
           take_number("lose-every", &given.lose_every, 1, MOST, &field->lose_every, error) &&
           take_number("repeat-every", &given.repeat_every, 1, MOST, &field->repeat_every, error) &&
           take_number("out-of-step-after", &given.out_of_step, 1, MOST, &field->out_of_step_after,
                       error);
}

/* Takes the signals, on a thread of its own. */
typedef struct {
    EgLink *chip;
    GCancellable *stop;
    sigset_t signals;
    pthread_t thread;
} Attendant;

static void *attend(void *data)
{
    Attendant *attendant = data;
    bool present = true;
    int number = 0;
    while (sigwait(&attendant->signals, &number) == 0 && number == SIGUSR1) {
        present = !present;
        eg_sim_set_present(attendant->chip, present);
    }
    g_cancellable_cancel(attendant->stop);
    return NULL;
}

static void start_attendant(Attendant *attendant)
{
    sigemptyset(&attendant->signals);
    sigaddset(&attendant->signals, SIGINT);
    sigaddset(&attendant->signals, SIGTERM);
    sigaddset(&attendant->signals, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &attendant->signals, NULL);
    if (pthread_create(&attendant->thread, NULL, attend, attendant) != 0)
        g_error("No thread can be started.");
}

static void stop_attendant(const Attendant *attendant)
{
    pthread_kill(attendant->thread, SIGINT);
    pthread_join(attendant->thread, NULL);
}

static bool serve_pn532(EgLink *chip, const EgPn532Options *field, GCancellable *stop,
                        GError **error)
{
    g_autoptr(EgPn532) reader = eg_pn532_new(chip, field, error);
    if (!reader)
        return false;
    puts(eg_pn532_path(reader));
    eg_cli_warn("Read it with --reader nfc:pn532_uart:%s", eg_pn532_path(reader));
    EgPn532Counts counts = eg_pn532_serve(reader, stop);
    eg_cli_warn("%u blocks, %u of them at 424 kbit/s; %u lost, %u repeated, %u requests for time.",
                counts.blocks, counts.blocks_at_424, counts.lost, counts.repeated,
                counts.extensions);
    return true;
}

static EgExit run(const EgCall *call, GError **error)
{
    EgPn532Options field = {0};
    unsigned port = 0;
    if (!take_options(&field, &port, error))
        return EG_EXIT_USAGE;
    g_autoptr(EgLink) chip = eg_sim_open(call->arguments[0], NULL, error);
    if (!chip)
        return EG_EXIT_USAGE;

    g_autoptr(GCancellable) stop = g_cancellable_new();
    Attendant attendant = {.chip = chip, .stop = stop};
    start_attendant(&attendant);
    bool served = given.pn532 ? serve_pn532(chip, &field, stop, error)
                              : eg_vpcd_serve(chip, (uint16_t)port, stop, error);
    stop_attendant(&attendant);
    return served ? EG_EXIT_OK : eg_cli_failure(*error);
}

const EgCliCommand eg_chip_commands[] = {
    {
        .name = "chip",
        .arguments = "FOLDER",
        .summary = "Serve a simulated chip through libnfc or PC/SC",
        .details = "It runs until interrupted. SIGUSR1 takes the chip away, or puts it back.",
        .min_arguments = 1,
        .max_arguments = 1,
        .options = options,
        .run = run,
    },
    {0},
};
