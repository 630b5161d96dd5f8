#include "hub.h"
#include "process.h"
#include "replay.h"

// Lets listeners that were started first find the bus.
static const double SETTLING = 0.3;
static const double PAUSE = 0.02;

typedef struct {
    const ReplayOptions *options;
    Rerun *rerun;
    Hub *hub;
    int configs;
    Status status;
    int answered[STAGE_COUNT];
} Player;

static void idle_until(Player *player, double end) {
    do {
        hub_serve(player->hub, lesser(end - clock_now(), PAUSE));
        hub_report(player->hub, &player->status);
    } while (clock_now() < end && !process_stopping());
}

static bool wait_for_stages(Player *player, Error *error) {
    bool wanted[STAGE_COUNT] = {0};
    if (!stage_list_parse(player->options->live, wanted, error)) {
        return false;
    }
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (wanted[stage]) {
            log_line("waiting for a %s stage to join", STAGE_NAMES[stage]);
        }
        while (wanted[stage] && !hub_has(player->hub, stage) && !process_stopping()) {
            idle_until(player, clock_now() + PAUSE);
        }
    }
    idle_until(player, clock_now() + SETTLING);
    return true;
}

static bool update_config(Player *player, const Shot *shot, Error *error) {
    Rerun *rerun = player->rerun;
    if (!rerun_prepare(rerun, shot, error)) {
        return false;
    }
    if (player->configs != shot->configs) {
        player->configs = shot->configs;
        hub_set_config(player->hub, buffer_slice(&rerun->config_bytes), &rerun->config.settings);
    }
    return true;
}

static void ask_live(Player *player, const Shot *shot, StageId stage, Cycle *cycle) {
    Rerun *rerun = player->rerun;
    Question question = {stage, cycle->header, buffer_slice(&shot->bytes[TOPIC_TELEMETRY]),
                         buffer_slice(&rerun->bytes[STAGE_PREDICTION]),
                         buffer_slice(&rerun->bytes[STAGE_BEHAVIOUR])};
    bool can_answer = stage != STAGE_BEHAVIOUR || question.prediction.size > 0;
    const Instance *used =
        can_answer ? hub_ask(player->hub, &question, rerun_output(rerun, stage)) : NULL;
    rerun_adopt(rerun, stage, used ? buffer_slice(&used->answer) : text_slice(""));
    player->answered[stage] += used != NULL;
    cycle->latency[stage] = used ? (float)used->latency : 0;
    text_copy(cycle->strategy[stage], NAME_SIZE, used ? used->strategy : "");
}

static void publish_if_any(Player *player, TopicId topic, const Buffer *bytes) {
    if (bytes->size > 0) {
        hub_publish(player->hub, topic, buffer_slice(bytes));
    }
}

static void play_shot(Player *player, const Shot *shot) {
    Rerun *rerun = player->rerun;
    Cycle cycle = shot->cycle;
    hub_add_ticks(player->hub, shot->telemetry.trail_count);
    publish_if_any(player, TOPIC_FRAME, &shot->bytes[TOPIC_FRAME]);
    publish_if_any(player, TOPIC_TELEMETRY, &shot->bytes[TOPIC_TELEMETRY]);
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (hub_has(player->hub, stage)) {
            ask_live(player, shot, stage, &cycle);
        } else if (player->options->reruns) {
            rerun_stage(rerun, shot, stage);
            text_copy(cycle.strategy[stage], NAME_SIZE, rerun_strategy_name(rerun, shot, stage));
        } else {
            rerun_adopt(rerun, stage, buffer_slice(&shot->bytes[STAGE_TOPICS[stage]]));
        }
        cycle.used[stage] = rerun->bytes[stage].size > 0;
        publish_if_any(player, STAGE_TOPICS[stage], &rerun->bytes[stage]);
    }
    publish_if_any(player, TOPIC_REPLY, &shot->bytes[TOPIC_REPLY]);
    hub_publish_message(player->hub, TOPIC_CYCLE, &cycle);
    player->status.frames++;
}

static bool play(Player *player, Recording *recording, Error *error) {
    const ReplayOptions *options = player->options;
    const Shot *shot = &recording->shot;
    recording_seek(recording, options->window.from);
    if (!update_config(player, shot, error) || !wait_for_stages(player, error)) {
        return false;
    }
    double began = clock_now();
    while (!process_stopping() && recording_next_shot(recording) &&
           shot->time <= options->window.to) {
        if (!update_config(player, shot, error)) {
            return false;
        }
        double due = options->speed > 0 ? (shot->time - options->window.from) / options->speed : 0;
        idle_until(player, began + due);
        play_shot(player, shot);
    }
    return true;
}

int replay_publish(Recording *recording, Rerun *rerun, const ReplayOptions *options) {
    Error error;
    Player player = {options, rerun, .status = {.port = options->bus.port, .connected = true}};
    player.hub = hub_new(&options->bus, options->deadline_ms / 1000, &error);
    bool ok = player.hub && play(&player, recording, &error);
    hub_destroy(player.hub);
    if (!ok) {
        return error_report(&error);
    }
    printf("Replayed %d frames.\n", player.status.frames);
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (player.answered[stage] > 0) {
            printf("A live %s stage answered %d of them.\n", STAGE_NAMES[stage],
                   player.answered[stage]);
        }
    }
    return EXIT_CLEAN;
}
