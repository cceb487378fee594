/* The list of findings, and its forms for programs and for people. */
#include "app/doctor/findings.h"

enum {
    TOPIC_COLUMN = 9,
    TEXT_COLUMN = 21,
};

const char *eg_health_level_name(EgHealthLevel level)
{
    static const char *const names[] = {"fault", "warning", "ok"};
    return names[level];
}

const char *eg_health_topic_name(EgHealthTopic topic)
{
    static const char *const names[] = {"reader", "store",   "credential",
                                        "disk",   "journal", "clock"};
    return names[topic];
}

static void finding_free(void *data)
{
    EgHealthFinding *finding = data;
    g_free(finding->subject);
    g_free(finding->message);
    g_free(finding);
}

EgHealth *eg_health_new(void)
{
    return g_ptr_array_new_with_free_func(finding_free);
}

EgHealthFinding *eg_health_add(EgHealth *health, EgHealthTopic topic, EgHealthLevel level,
                               const char *subject, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    EgHealthFinding *finding = g_new(EgHealthFinding, 1);
    *finding = (EgHealthFinding){.topic = topic,
                                 .level = level,
                                 .subject = g_utf8_make_valid(subject, -1),
                                 .message = g_utf8_make_valid(message, -1)};
    g_ptr_array_add(health, finding);
    return finding;
}

const EgHealthFinding *eg_health_worst(const EgHealth *health)
{
    const EgHealthFinding *worst = NULL;
    for (unsigned i = 0; i < health->len; i++) {
        const EgHealthFinding *finding = health->pdata[i];
        if (finding->level < (worst ? worst->level : EG_HEALTH_OK))
            worst = finding;
    }
    return worst;
}

EgHealthLevel eg_health_level(const EgHealth *health)
{
    const EgHealthFinding *worst = eg_health_worst(health);
    return worst ? worst->level : EG_HEALTH_OK;
}

EgValue *eg_health_value(const EgHealth *health, const EgConfig *config)
{
    EgValue *value = eg_value_new();
    eg_value_add_number(value, "schema", EG_HEALTH_SCHEMA);
    eg_value_add_text(value, "status", eg_health_level_name(eg_health_level(health)));
    eg_value_add_text(value, "lane", config->name);
    eg_value_add_text(value, "profile", eg_profile_name(config->profile));
    eg_value_add_optional(value, "config", config->file);
    EgValue *list = eg_value_list(value, "findings");
    for (unsigned i = 0; i < health->len; i++) {
        const EgHealthFinding *finding = health->pdata[i];
        EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "topic", eg_health_topic_name(finding->topic));
        eg_value_add_text(item, "status", eg_health_level_name(finding->level));
        eg_value_add_text(item, "subject", finding->subject);
        eg_value_add_text(item, "message", finding->message);
        if (finding->expires)
            eg_value_add_text(item, "expires", eg_time_text(finding->expires).text);
    }
    return value;
}

EgSecretText *eg_health_text(const EgHealth *health, const EgConfig *config, EgTextStyle style)
{
    static const EgTone tones[] = {EG_TONE_BAD, EG_TONE_DOUBTFUL, EG_TONE_GOOD};
    unsigned counts[G_N_ELEMENTS(tones)] = {0};
    EgPage page = {.style = style};
    eg_page_put(&page, EG_TONE_PLAIN, "Lane %s, profile %s, ", config->name,
                eg_profile_name(config->profile));
    eg_page_end_line(&page, config->file ? config->file : "no configuration file");
    eg_page_end_line(&page, "");
    for (unsigned i = 0; i < health->len; i++) {
        const EgHealthFinding *finding = health->pdata[i];
        counts[finding->level]++;
        eg_page_put(&page, tones[finding->level], "%s", eg_health_level_name(finding->level));
        eg_page_tab(&page, TOPIC_COLUMN);
        eg_page_put(&page, EG_TONE_STRONG, "%s", eg_health_topic_name(finding->topic));
        eg_page_tab(&page, TEXT_COLUMN);
        eg_page_end_line(&page, finding->subject);
        eg_page_tab(&page, TEXT_COLUMN);
        eg_page_end_line(&page, finding->message);
    }
    eg_page_end_line(&page, "");
    eg_page_put(&page, tones[eg_health_level(health)], "Faults: %u. Warnings: %u.",
                counts[EG_HEALTH_FAULT], counts[EG_HEALTH_WARNING]);
    eg_page_end_line(&page, "");
    return eg_page_finish(&page);
}
