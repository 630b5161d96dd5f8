// No strategy may allocate while it answers a frame, not even inside the C library.
#include "testing.h"

static long allocations;

// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)
#ifdef OVERTAKE_SANITIZED
void __sanitizer_malloc_hook(const volatile void *memory, size_t size);
void __sanitizer_malloc_hook(const volatile void *memory, size_t size) {
    allocations += memory && size;
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);

void *malloc(size_t size) {
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
    allocations++;
    return __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    allocations++;
    return __libc_realloc(ptr, size);
}
#endif
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)

TEST(a_drive_in_traffic_allocates_nothing) {
    for (int i = 0; i < PRESET_COUNT; i++) {
        Course course;
        CourseOptions options = course_defaults();
        options.laps = 0.2;
        long at_first = allocations;
        Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
        Planner *planner = planner_of(usual_setup(), PRESETS[i].name);
        long set_up = allocations;
        assert_true(set_up > at_first);
        drive_through(simulation, planner);
        assert_int_equal(allocations, set_up);
        free(planner);
        simulation_destroy(simulation);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drive_in_traffic_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
