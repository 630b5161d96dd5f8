#include "run.h"

#include "guests.h"
#include "lockstep.h"

static bool drive_here(const Heat *heat, double timeout, Simulation *simulation, Result *result,
                       Error *error) {
    const Setup *setup = heat->setup;
    Planner *planner = planner_new(&setup->world, &setup->config.map, &heat->entrant->lineup);
    // Our car never gets far into a reply, so a shorter one drives the same and costs less.
    drive_set_reply_points(&planner->drive, LEAST_REPLY_POINTS + 2 * heat->course.most_lag);
    Frame *frame = allocate(1, sizeof *frame);
    Guests *guests = entrant_has_guests(heat->entrant)
                         ? guests_start(heat->entrant->guests, &setup->config, timeout, planner)
                         : NULL;
    bool ok = !guests || guests_check(guests, error);
    while (ok && !simulation->over && heat->course.sumo_drives) {
        ok = simulation_tick(simulation, error);
    }
    while (ok && !simulation->over) {
        ok = lockstep_cycle(simulation, planner, frame, error) &&
             (!guests || guests_check(guests, error));
        histogram_add(&result->cycles, planner->cycle.total);
        result->rejected_paths += !planner->cycle.used[STAGE_TRAJECTORY];
    }
    if (guests) {
        char log[LOG_SIZE];
        guests_stop(guests, log, sizeof log);
        result_keep_log(result, log);
    }
    free(frame);
    free(planner);
    return ok;
}

static void describe(const RunList *run_list, int index, Result *result) {
    const Heat *heat = run_list_heat(run_list, index);
    *result = (Result){.index = index};
    text_copy(result->planner, sizeof result->planner, heat->entrant->name);
    text_copy(result->course, sizeof result->course, heat->leg->name);
    ArgList words = {0};
    Buffer command = {0};
    run_list_command(run_list, index, &words);
    arg_list_quote(&words, &command);
    text_format(result->repeat, sizeof result->repeat, "overtake%s", command.bytes);
    arg_list_free(&words);
    buffer_free(&command);
}

bool run_drive(const RunList *run_list, int index, Result *result, Error *error) {
    const Heat *heat = run_list_heat(run_list, index);
    describe(run_list, index, result);
    Simulation *simulation =
        simulation_new(&heat->setup->config, &heat->course, run_list_seed(run_list, index), error);
    if (!simulation) {
        return false;
    }
    const ClientOptions *remote = &run_list->options->remote;
    bool ok = remote->url ? client_run(simulation, remote, &result->cycles, error)
                          : drive_here(heat, remote->timeout, simulation, result, error);
    result->card = *judge_card(&simulation->judge);
    // A run that broke off counts against a planner that had begun to answer, or that we started.
    if (!ok && (result->cycles.used > 0 || entrant_has_guests(heat->entrant))) {
        scorecard_conclude(&result->card, error->text);
    } else if (!ok) {
        result->card = (Scorecard){0};
    }
    simulation_destroy(simulation);
    return ok;
}
