// The former names of tuning numbers, and the warnings about settings.
#include "testing.h"

#define NAMES(old, new) {#old, #new},
static const char *const RENAMED[][2] = {RENAMED_TUNING(NAMES)};

TEST(both_names_lead_to_one_row) {
    for (int i = 0; i < COUNT_OF(RENAMED); i++) {
        assert_in_range(settings_find(RENAMED[i][0]), FLAGGED_SETTINGS, SETTING_COUNT - 1);
        assert_int_equal(settings_find(RENAMED[i][0]), settings_find(RENAMED[i][1]));
    }
}

TEST(a_retired_name_is_not_in_use) {
    for (int i = 0; i < RETIRED_COUNT; i++) {
        assert_int_equal(settings_find(RETIRED_INFO[i].key), SETTING_COUNT);
    }
}

TEST(a_message_may_have_either_name) {
    for (int i = 0; i < 2 * COUNT_OF(RENAMED); i++) {
        const char *name = RENAMED[i / 2][i % 2];
        const SettingInfo *info = &SETTING_INFO[settings_find(name)];
        double value = mix(info->low, info->high, 0.37);
        Buffer bytes = {0};
        codec_encode(&(Schema){&(Field){name, FIELD_DOUBLE, .size = sizeof value}, 1}, &value,
                     &bytes);
        Settings settings = settings_default();
        const Schema *tuning = SETTINGS_SCHEMA.fields[FLAGGED_SETTINGS].record;
        assert_true(codec_decode(tuning, buffer_slice(&bytes), &settings.tuning, &(Error){""}));
        assert_true(settings_get(&settings, settings_find(name)) == value);
        buffer_free(&bytes);
    }
}

TEST(the_widest_side_gap_fits_in_the_narrowest_lane) {
    Settings settings = settings_default();
    settings.lane_width =
        settings.car_width + 2 * SETTING_INFO[settings_find("shield_side_gap")].high;
    assert_false(settings_validate(&settings, &(Error){""}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_names_lead_to_one_row),
        cmocka_unit_test(a_retired_name_is_not_in_use),
        cmocka_unit_test(a_message_may_have_either_name),
        cmocka_unit_test(the_widest_side_gap_fits_in_the_narrowest_lane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
