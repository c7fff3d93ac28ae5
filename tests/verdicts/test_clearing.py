"""Evidence clears a hold, a small doubt is only a note, and a clean job has neither."""

import pytest

from site_job import SiteJob

CYCLE = 41


@pytest.mark.parametrize(("stretch", "holds"), [(0, []), (6, ["reference-grew"])])
def test_a_new_reference_shows_whether_an_overload_left_stretch(run, stretch, holds):
    job = SiteJob(run)
    job.tighten([1], 170)
    for _ in range(2):
        job.read(1, "reference", stretch)
        job.read(1, "tighten", 110 + stretch)
        assert job.holds == [holds]


def test_a_little_stretch_with_no_overload_is_a_note_that_widens_the_interval(run):
    job = SiteJob(run, 2)
    job.tighten([1, 2])
    job.read(1, "reference", 7)
    job.read(1, "tighten", 117)
    first, second = job.bolts
    assert (job.reasons, len(first["warnings"]), second["warnings"]) == ([], 1, [])
    assert first["uncertainty_kn"] ** 2 == pytest.approx(second["uncertainty_kn"] ** 2 + 49, 0.01)


@pytest.mark.parametrize(
    ("third", "holds"), [(0, []), (CYCLE, []), (-CYCLE, ["references-differ"])]
)
def test_a_third_reference_settles_which_of_two_was_right(run, third, holds):
    job = SiteJob(run)
    for shown in (0, CYCLE, third):
        job.read(1, "reference", shown)
    job.read(1, "tighten", third + 110)
    assert job.holds == [holds]


def test_a_second_reading_clears_a_rise_only_if_it_is_lower(run):
    job = SiteJob(run)
    job.tighten([1], 100)
    job.wait(30)
    for shown, holds in ((122, ["load-rose"]), (122, ["load-rose"]), (98, [])):
        job.read(1, "audit", shown)
        assert job.holds == [holds]


@pytest.mark.parametrize(
    ("found", "turn"), [(80, {}), (96, {"turned": "yes"}), (96, {"torque": 400})]
)
def test_a_rise_after_a_low_or_with_a_turn_is_no_finding(run, found, turn):
    job = SiteJob(run)
    job.tighten([1], 100)
    job.wait(30)
    job.read(1, "audit", found)
    job.read(1, "audit", 115, **turn)
    assert (job.reasons, job.bolts[0]["warnings"]) == ([], [])


def test_a_rise_after_last_years_low_is_held(run):
    job = SiteJob(run)
    job.tighten([1])
    for shown in (80, 80 + CYCLE):
        job.wait(365)
        job.read(1, "audit", shown)
    assert job.holds == [["load-rose"]]


@pytest.mark.parametrize("name", ["G 1", "g-1", "", "G 1 (calibration due 2031-01-01)"])
def test_the_same_gauge_or_a_blank_name_is_no_other(run, name):
    job = SiteJob(run)
    job.tighten([1], gauge="G 1")
    job.read(1, "audit", 108, gauge="G 2")
    assert job.holds == [["other-gauge"]]
    job.read(1, "audit", 108, gauge=name)
    assert job.reasons == []


def test_a_new_reference_with_the_new_gauge_clears_that_hold(run):
    job = SiteJob(run)
    job.tighten([1], gauge="A")
    job.read(1, "reference", 35, gauge="B")
    job.read(1, "tighten", 145, gauge="B")
    assert job.reasons == []


@pytest.mark.parametrize(("days", "holds"), [(2.9, []), (3.1, ["no-temperature"])])
def test_a_missing_temperature_is_a_note_for_three_days(run, days, holds):
    job = SiteJob(run)
    job.tighten([1], celsius=None)
    job.wait(days)
    job.read(1, "audit", 108, celsius=None)
    assert job.holds == [holds]


def test_a_row_with_no_date_is_not_taken_to_be_months_later(run):
    job = SiteJob(run)
    job.read(1, "reference", celsius=None)
    job.store()
    job.read(1, "tighten", 110, celsius=None, time=None)
    assert job.reasons == []


def test_another_season_is_no_finding(run):
    job = SiteJob(run)
    job.tighten([1], celsius=2)
    job.wait(180)
    job.read(1, "audit", 108, celsius=34)
    assert (job.reasons, job.bolts[0]["warnings"]) == ([], [])


def test_a_crew_with_no_thermometer_is_told_once(run):
    job = SiteJob(run, 8)
    job.tighten(range(1, 9), celsius=None)
    assert {(bolt["verdict"], *bolt["warnings"]) for bolt in job.bolts} == {("ok",)}
    assert job.reasons == []
    for text in (job.report("html"), run("status", "J").output, run("history", "J").output):
        assert (text.count("temperature is missing"), text.count("OK, interval")) == (1, 0)


def test_a_hold_on_every_bolt_is_said_once(run):
    job = SiteJob(run, 8, "--joint through-bolt")
    job.tighten(range(1, 9))
    assert job.reasons == ["8 held"]
    assert run("status", "J").output.count("No plain shank") == 1


TORQUES = (395, 410, 388, 402, 420, 399, 407)


@pytest.mark.parametrize(
    ("column", "values", "holds"),
    [
        ("torque", (*TORQUES, 430), []),
        ("torque", (*TORQUES, 240), ["torque-disagrees"]),
        ("torque", (*TORQUES, 700), ["torque-disagrees"]),
        ("torque", (310, 490, 350, 450, 400, 300, 500, 520), []),
        ("torque", (40,), ["torque-disagrees"]),
        ("angle", (88, 91, 86, 90, 93, 89, 87, 95), []),
        ("angle", (88, 91, 86, 90, 93, 89, 87, 50), ["angle-disagrees"]),
        ("angle", (10,), ["angle-disagrees"]),
    ],
)
def test_the_last_bolts_torque_or_angle_is_checked_against_the_others(run, column, values, holds):
    job = SiteJob(run, len(values))
    for bolt, value in enumerate(values, 1):
        job.tighten([bolt], **{column: value})
    assert job.holds == [[]] * (len(values) - 1) + [holds]


def test_backing_a_nut_off_is_no_odd_torque(run):
    job = SiteJob(run, 8)
    for bolt, torque in enumerate(TORQUES, 1):
        job.tighten([bolt], torque=torque)
    job.tighten([8], 132, torque=480)
    job.read(8, "tighten", 112, torque=230)
    assert job.reasons == []


def test_reading_again_with_no_torque_clears_no_disagreement(run):
    job = SiteJob(run, 4)
    for bolt, torque in enumerate((60, 400, 410, 390), 1):
        job.tighten([bolt], torque=torque)
    job.read(1, "tighten", 110)
    assert job.holds[0] == ["torque-disagrees"]
    job.tighten([1], torque=395)
    assert job.reasons == []


def test_two_references_do_not_outvote_two_others(run):
    job = SiteJob(run)
    for shown in (0, 0, -CYCLE, -CYCLE):
        job.read(1, "reference", shown)
    assert job.holds == [["references-differ"]]


def test_small_steps_of_stretch_add_up(run):
    job = SiteJob(run)
    for stretch in range(0, 24, 4):
        job.read(1, "reference", stretch)
        job.read(1, "tighten", 110 + stretch)
    assert job.holds == [["reference-grew"]]


def test_small_rises_add_up(run):
    job = SiteJob(run)
    job.tighten([1], 90)
    for shown in (94, 98, 102):
        job.wait(1)
        job.read(1, "audit", shown)
    assert job.holds == [["load-rose"]]


@pytest.mark.parametrize(("celsius", "holds"), [(8, []), (25, ["temperature-changed"])])
def test_the_other_bolts_thermometer_speaks_for_one_with_none(run, celsius, holds):
    job = SiteJob(run, 3)
    job.tighten([1, 2, 3], celsius=5)
    job.wait(1)
    job.read(1, "tighten", 110 - 26, celsius=None)  # 15 °C under the 20 that it is written for
    for bolt in (2, 3):
        job.read(bolt, "tighten", 110, celsius=celsius)
    assert job.holds == [holds, [], []]


def test_a_hold_is_not_lost_among_notes_with_the_same_words(run):
    job = SiteJob(run, 2)
    for bolt, highest in ((1, 143), (2, 152)):
        job.tighten([bolt], highest)
        job.read(bolt, "tighten", 110)
    assert job.holds == [[], ["may-have-yielded"]]
    assert "Hold. Bolt 2: A wrench" in run("status", "J").output


def test_a_bolt_found_past_yield_is_not_cleared_by_its_first_references(run):
    job = SiteJob(run)
    job.read(1, "audit", 170)
    for _ in range(2):
        job.tighten([1])
        assert job.holds == [["yield-unproven"]]
