"""The library with imperfect data, and with a car that follows its plans only roughly."""

import math
import random

import pytest

DT = 0.1
LENGTH = 4.47
ROAD = [(0, 0), (4000, 0)]


@pytest.fixture
def overtake(needs):
    return needs.module("overtake")


class Car:
    """Keeps to a straight lane. Its pedals answer after `delay`, and then with a time constant."""

    def __init__(self, speed, lag=0.0, delay=0.0):
        self.x, self.y, self.speed, self.accel = 100.0, -2.0, speed, 0.0
        self.lag, self.pending = lag, [0.0] * round(delay / DT)
        self.hardest = 0.0

    def follow(self, plan, seen_x):
        soon, later = plan.velocity(0.06)[0], plan.velocity(0.16)[0]
        wanted = (later - soon) / 0.1
        feedback = soon - 0.06 * wanted - self.speed + 0.3 * (plan.position(0)[0] - seen_x)
        self.pending.append(min(max(wanted + feedback, -9.5), 7))
        pedal = self.pending.pop(0)
        for _ in range(10):
            self.accel += (pedal - self.accel) * DT / 10 / max(self.lag, DT / 10)
            self.speed = max(self.speed + self.accel * DT / 10, 0)
            self.x += self.speed * DT / 10
        self.hardest = max(self.hardest, -self.accel * (self.speed > 0))


def braking_leader(overtake, time, brake, at=8, speed=20):
    braked = min(max(time - at, 0), speed / brake)
    x = 122 + speed * (min(time, at) + braked) - brake * braked**2 / 2
    return overtake.Vehicle(1, x, -2, speed - brake * braked, 0)


def least_gap(overtake, truth, show, *, car=None, error=lambda t: 0, seconds=18, **settings):
    """`truth` gives the vehicle at a time, and `show` what the planner is told of it."""
    planner = overtake.Planner(ROAD, lanes=1, **settings)
    car, least = car or Car(20), math.inf
    for frame in range(round(seconds / DT)):
        time = frame * DT
        least = min(least, truth(time).x - car.x - LENGTH)
        seen_x = car.x + error(time)
        car.follow(planner.plan(seen_x, -2, 0, car.speed, show(frame), dt=DT), seen_x)
    return least


@pytest.mark.parametrize("start", [7.9, 8.2, 8.6, 9.5])
@pytest.mark.parametrize(("length", "lag"), [(0.1, 0), (0.5, 0), (1.0, 0.4)])
def test_a_leader_that_brakes_fully_may_be_lost_at_any_moment(overtake, start, length, lag):
    """The car has no lag, so a setting of one is time in hand beyond `blind_time`."""

    def truth(time):
        return braking_leader(overtake, time, 8)

    def show(frame):
        return [] if start <= frame * DT < start + length else [truth(frame * DT)]

    assert least_gap(overtake, truth, show, actuator_lag=lag) > 0.4


@pytest.mark.parametrize("frames_per_id", [1, 2, 5])
def test_a_leader_is_followed_whatever_its_id(overtake, frames_per_id):
    def truth(time):
        return braking_leader(overtake, time, 8)

    def show(frame):
        return [truth(frame * DT)._replace(id=frame // frames_per_id)]

    assert least_gap(overtake, truth, show, actuator_lag=0) > 2


@pytest.mark.parametrize(("shown", "hidden"), [(1, 1), (1, 5), (2, 10), (5, 5), (10, 20)])
@pytest.mark.parametrize("keeps_id", [True, False])
def test_a_standing_car_that_flickers_is_stopped_for(overtake, shown, hidden, keeps_id):
    def truth(_):
        return overtake.Vehicle(1, 300, -2, 0, 0)

    def show(frame):
        burst, place = divmod(frame, shown + hidden)
        return [truth(0)._replace(id=1 if keeps_id else burst)] if place < shown else []

    assert least_gap(overtake, truth, show, seconds=40) > 2


@pytest.mark.parametrize(("of_place", "of_speed"), [(0, 0.4), (0, 1), (0.3, 0), (0.5, 0.5)])
def test_noise_does_not_draw_us_up_to_a_standing_car(overtake, of_place, of_speed):
    dice, car = random.Random(1), Car(0)

    def truth(_):
        return overtake.Vehicle(1, 110, -2, 0, 0)

    def show(_):
        x, y = dice.gauss(110, of_place), dice.gauss(-2, of_place)
        return [overtake.Vehicle(1, x, y, dice.gauss(0, of_speed), dice.gauss(0, of_speed))]

    assert least_gap(overtake, truth, show, car=car, seconds=60) > 3.5


@pytest.mark.filterwarnings("ignore:the shield cannot keep its promise")
@pytest.mark.parametrize("delay", [0.2, 0.5, 1.0])
def test_data_that_is_late_by_a_known_time_does_no_harm(overtake, delay):
    def truth(time):
        return braking_leader(overtake, time, 8)

    def show(frame):
        return [truth(frame * DT - delay)]

    assert least_gap(overtake, truth, show, sensor_delay=delay, actuator_lag=0) > 1


@pytest.mark.parametrize(
    ("lag", "delay", "settings"),
    [(0.3, 0.1, {}), (0.4, 0, {}), (0.1, 0.3, {}), (0.6, 0.2, {"actuator_lag": 0.8})],
)
@pytest.mark.filterwarnings("ignore:the shield cannot keep its promise")
def test_slow_brakes_stop_us_behind_a_leader_that_brakes_fully(overtake, lag, delay, settings):
    def truth(time):
        return braking_leader(overtake, time, 8)

    car = Car(20, lag, delay)
    assert least_gap(overtake, truth, lambda k: [truth(k * DT)], car=car, **settings) > 1
    assert car.speed < 0.2


@pytest.mark.parametrize("jump", [-3, -1.2, 0.6, 1.2, 3])
@pytest.mark.parametrize("lasts", [0.1, math.inf])
def test_a_jump_in_our_own_position_does_not_let_go_of_the_brakes(overtake, jump, lasts):
    def truth(time):
        return braking_leader(overtake, time, 8)

    def error(time):
        return jump if 9.25 < time < 9.25 + lasts else 0

    gap = least_gap(overtake, truth, lambda k: [truth(k * DT)], error=error, actuator_lag=0)
    assert gap > 1


@pytest.mark.parametrize("ahead", [6, 15, 40])
@pytest.mark.parametrize("speed", [0, 10])
def test_one_ghost_frame_changes_nothing(overtake, ahead, speed):
    plans = []
    for haunted in False, True:
        planner, x = overtake.Planner(ROAD), 100
        for frame in range(40):
            ghost = [overtake.Vehicle(9, x + ahead, -6, speed, 0)] * (haunted and frame == 20)
            plan = planner.plan(x, -6, 0, 22.2, ghost, dt=DT)
            x = plan.position(DT)[0]
        plans.append(plan)
    assert plans[0] == plans[1]


@pytest.mark.parametrize(("moved", "seconds"), [(True, 0.3), (False, 2.7)])
def test_a_vehicle_that_has_gone_is_soon_forgotten(overtake, moved, seconds):
    planner = overtake.Planner(ROAD, lanes=1)
    planner.messages()
    for _ in range(50):
        planner.plan(100, -2, 0, 0, [overtake.Vehicle(1, 110, -2, 0, 0)], dt=DT)
    after = [overtake.Vehicle(1, 20, -2, 0, 0)] * moved
    planner.plan(100, -2, 0, 0, after, dt=DT)
    (track,) = planner.messages()["telemetry"]["tracks"]
    assert track["s"] == pytest.approx(110) and track["unseen"] == pytest.approx(DT)
    for _ in range(round(seconds / DT) - 1):
        planner.plan(100, -2, 0, 0, after, dt=DT)
    assert all(track["s"] < 100 for track in planner.messages()["telemetry"]["tracks"])


def follow_exactly(planner, x, y, yaw, speed, vehicle):
    """Our x, y, yaw and speed, a frame later."""
    plan = planner.plan(x, y, yaw, speed, [vehicle], dt=DT)
    vx, vy = plan.velocity(DT)
    speed = math.hypot(vx, vy)
    return *plan.position(DT), math.atan2(vy, vx) if speed > 0.3 else yaw, speed


@pytest.mark.parametrize("pace", [-5, -3, -1.2, 1.2, 3, 5])
@pytest.mark.parametrize("arrives", [3.6, 4.4, 5.2, 7])
@pytest.mark.parametrize("size", [(0.5, 0.5), (1.8, 4.5)])
def test_what_crosses_the_road_is_not_hit_and_then_we_drive_on(overtake, pace, arrives, size):
    planner = overtake.Planner(ROAD)
    x, y, yaw, speed = 100.0, -6.0, 0.0, 22.0
    for frame in range(round(22 / DT)):
        it = overtake.Vehicle(1, 200, -6 + pace * (frame * DT - arrives), 0, pace, *size)
        assert abs(it.x - x) > (LENGTH + it.length) / 2 or abs(it.y - y) > (2.43 + it.width) / 2
        x, y, yaw, speed = follow_exactly(planner, x, y, yaw, speed, it)
    assert x > 220 and speed > 15


@pytest.mark.parametrize(
    ("drove", "size", "pace", "crosses"),
    [
        (True, (4.5, 1.8), 1, False),
        (False, (4.5, 1.8), 1, False),
        (True, (0.5, 0.5), 1, False),
        (False, (0.5, 0.5), 1, True),
        (True, (4.5, 1.8), 2, True),
    ],
)
def test_traffic_that_slides_out_of_a_queue_is_not_taken_to_cross_every_lane(
    overtake, drove, size, pace, crosses
):
    """It moves over by one lane, and is then still two from ours."""
    planner = overtake.Planner(ROAD, lanes=4)
    x, y, yaw, speed, speeds = 100.0, -2.0, 0.0, 22.0, []
    for frame in range(round(9 / DT)):
        time = frame * DT
        its_speed = drove * max(10 - 5 * max(time - 1, 0), 0)
        its_x = 280 - its_speed**2 / 10 - drove * 10 * max(1 - time, 0)
        aside = min(max(4 + pace * (time - 7), 0), 4)
        it = overtake.Vehicle(1, its_x, -14 + aside, its_speed, pace * (0 < aside < 4), *size)
        x, y, yaw, speed = follow_exactly(planner, x, y, yaw, speed, it)
        speeds.append(speed)
    assert min(speeds) < 18 if crosses else min(speeds) > 21.9


@pytest.mark.parametrize("dt", [0.02, 0.1, 0.25, 1.0])
def test_plans_describe_the_car_as_it_is_while_another_drives(overtake, dt):
    """It is driven at a steady 2 m/s up to a standing car, whatever the plans say."""
    planner = overtake.Planner(ROAD, lanes=1)
    steps = round(10 / dt)
    for step in range(steps + 1):
        gap = 0.1 + 2 * dt * (steps - step)
        x = 200 - LENGTH - gap
        plan = planner.plan(x, -2.3, 0, 2, [overtake.Vehicle(1, 200, -2, 0, 0)], dt=dt)
        assert math.dist(plan.position(0), (x, -2.3)) < 0.25
        assert plan.velocity(0)[0] == pytest.approx(2, abs=0.4)
        assert plan.unsafe or gap > 1
        assert not plan.unsafe or gap < 5


def test_the_cars_own_braking_is_carried_on_whether_it_is_given_or_estimated(overtake):
    def first_accel(plan):
        return (plan.velocity(0.1)[0] - plan.velocity(0.06)[0]) / 0.04

    assert first_accel(overtake.Planner(ROAD).plan(100, -6, 0, 20, dt=DT, accel=-6)) < -5
    planner = overtake.Planner(ROAD, actuator_lag=0)
    for time in (DT * k for k in range(15)):
        plan = planner.plan(100 + 20 * time - 3 * time**2, -6, 0, 20 - 6 * time, dt=DT)
    assert first_accel(plan) < -3
    with pytest.raises(ValueError, match="accel must be"):
        planner.plan(100, -6, 0, 20, dt=DT, accel=math.nan)


@pytest.mark.parametrize("lag", [0, 0.4])
def test_a_car_that_takes_only_the_plans_acceleration_still_stops_in_time(overtake, lag):
    planner = overtake.Planner(ROAD, lanes=1)
    x, speed, accel = 100.0, 20.0, 0.0
    for frame in range(130):
        leader = braking_leader(overtake, frame * DT, 8)
        assert leader.x - x > LENGTH
        plan = planner.plan(x, -2, 0, speed, [leader], dt=DT, accel=accel * (speed > 0))
        assert plan.velocity(0)[0] == pytest.approx(speed, abs=0.25)
        pedal = (plan.velocity(DT)[0] - plan.velocity(0)[0]) / DT
        for _ in range(10):
            accel += (pedal - accel) * DT / 10 / max(lag, DT / 10)
            speed = max(speed + accel * DT / 10, 0)
            x += speed * DT / 10


def test_a_car_that_reverses_is_stopped_and_not_driven_forwards(overtake):
    planner = overtake.Planner(ROAD)
    x, speed = 300.0, -20.0
    plan = planner.plan(x, -6, 0, speed, dt=DT)
    assert (plan.outcome, plan.unsafe) == ("lost", True) and "reversing" in plan.reason
    assert plan.velocity(0.1)[0] == pytest.approx(-20, abs=0.2)
    for _ in range(60):
        x, speed = plan.position(DT)[0], plan.velocity(DT)[0]
        plan = planner.plan(x, -6, 0, speed, dt=DT)
    assert plan.outcome == "planned" and speed > 0 and x > 250


@pytest.mark.parametrize("its_speed", [0, 3, 8, 15])
def test_the_usual_lag_does_not_keep_us_from_passing_a_queue(overtake, its_speed):
    planner, car = overtake.Planner(ROAD, lanes=2), Car(its_speed + 2, 0.3, 0.1)
    for frame in range(round(30 / DT)):
        moved = its_speed * frame * DT
        queue = [overtake.Vehicle(k, 110 + 20 * k + moved, -6, its_speed, 0) for k in range(6)]
        plan = planner.plan(car.x, car.y, 0, car.speed, queue, dt=DT)
        assert not plan.unsafe
        car.follow(plan, car.x)
    assert car.x > 220 + moved and car.hardest < 3.5
