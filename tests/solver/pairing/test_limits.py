from collections import Counter
from datetime import date, timedelta

import pytest

import legality
import solver
from examples.airline import generate
from tests.solver.cases import BASES, START, assert_sound, random_case
from tests.tiers import in_tiers

AIRLINE = generate(200), legality.Engine("gerad"), ("MAD", "BCN", "PMI")


def crews_in_use(plan):
    return Counter(
        (pairing.base, pairing.legs[0].departure.date() + timedelta(days=day))
        for pairing in plan.pairings
        for day in range((pairing.legs[-1].departure.date() - pairing.legs[0].departure.date()).days + 1)
    )


def credit(plan, base):
    return sum(pairing.cost for pairing in plan.pairings if pairing.base == base) / 60


@pytest.fixture(scope="module")
def unlimited():
    return solver.solve(*AIRLINE, rounds=4)


def test_work_moves_to_other_bases_to_keep_a_limit_on_credit(unlimited):
    most = 0.7 * credit(unlimited, "MAD")
    plan = solver.solve(*AIRLINE, rounds=12, limits=solver.Limits(credit_hours={"MAD": most}, hard=True))
    assert_sound(plan, *AIRLINE[:2])
    [use] = plan.limits
    assert (use.kind, use.base, use.excess, plan.uncovered) == ("credit_hours", "MAD", 0, ())
    assert use.used == pytest.approx(credit(plan, "MAD")) and 0.9 * most < use.used <= most


def test_work_moves_to_other_bases_to_keep_a_limit_on_crews(unlimited):
    crews = {key: used - 2 for key, used in crews_in_use(unlimited).items() if key[0] == "MAD" and 11 < key[1].day < 17}
    plan = solver.solve(*AIRLINE, rounds=12, limits=solver.Limits(crews=crews))
    assert {(use.base, use.date): use.used for use in plan.limits} == {key: crews_in_use(plan)[key] for key in crews}
    assert (plan.uncovered, plan.penalties["limits"]) == ((), 0)


@pytest.mark.parametrize("hard", [False, True])
def test_an_impossible_limit_is_paid_for_if_soft_and_leaves_legs_if_hard(papers, hard):
    schedule, limits = legality.read_schedule(papers / "stockholm.csv"), {("ARN", date(2018, 1, 15)): 1}
    plan = solver.solve(schedule, legality.Engine("stockholm"), ["ARN"], limits=solver.Limits(crews=limits, hard=hard))
    if hard:
        assert plan.limits[0].used == 1
        assert plan.uncovered and all("crews available at ARN on 2018-01-15" in each.reason for each in plan.uncovered)
    else:
        assert (plan.limits[0].excess, plan.objective, plan.uncovered) == (2, 105 + 2 * 1000, ())


@pytest.mark.parametrize("seed", in_tiers(range(400, 415), 6))
def test_priced_equals_enumerate_under_limits(seed, tmp_path):
    schedule, engine = random_case(seed, tmp_path)
    limits = solver.Limits(crews={("MAD", START.date()): 1}, credit_hours={"LIS": 8}, hard=seed % 2 == 0)
    exact, priced = (
        solver.solve(schedule, engine, BASES, method=each, limits=limits) for each in ("enumerate", "priced")
    )
    assert priced.objective == pytest.approx(exact.objective)
    assert priced.bound <= exact.objective + 1e-6


def test_the_gerad_side_files_are_read(data):
    assert solver.read_crews(data / "gerad/gerad1.availability.csv", "crews_flat")["BASE2", date(2000, 1, 1)] == 7
    assert solver.read_credit_hours(data / "gerad/gerad1.credit.csv")["BASE1"] == 326.905
    with pytest.raises(legality.InputError, match="scenario=, from initial"):
        solver.read_credit_hours(data / "gerad/gerad5.credit.csv")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("soon,MAD,3", "row 2: 'soon' is not a date"),
        ("2027-01-11,MAD,-1", "row 2: crews is '-1'"),
        ("2027-01-11,MAD,nan", "row 2: crews is 'nan'"),
        ("2027-01-11,MAD,3\n2027-01-11,mad,4", "row 3: MAD already has another limit"),
        ("", "no limits under the header"),
    ],
)
def test_a_bad_file_of_crews_names_the_row(tmp_path, rows, words):
    (path := tmp_path / "crews.csv").write_text(f"date,base,crews\n{rows}\n")
    with pytest.raises(legality.InputError, match=words):
        solver.read_crews(path)


@pytest.mark.parametrize(
    ("limits", "words"),
    [({"credit_hours": {"MDA": 5}}, "not a base"), ({"crews": {("MAD", date(2001, 1, 1)): 5}}, "check the dates")],
)
def test_a_limit_that_could_never_apply_is_refused(limits, words):
    with pytest.raises(legality.InputError, match=words):
        solver.solve(*AIRLINE, limits=solver.Limits(**limits))


def test_limits_that_a_spreadsheet_saved_are_read(tmp_path):
    (crews := tmp_path / "crews.csv").write_text("Date;Base;Crews\n11/01/2027;MAD;3\n13/01/2027;MAD;4\n")
    assert solver.read_crews(crews) == {("MAD", date(2027, 1, 11)): 3, ("MAD", date(2027, 1, 13)): 4}
    (credit := tmp_path / "credit.csv").write_text("Base;Max credit hours\nMAD;90,5\n")
    assert solver.read_credit_hours(credit) == {"MAD": 90.5}
    crews.write_text("date,base,crews\n11/01/2027,MAD,3\n")
    with pytest.raises(legality.InputError, match=r"row 2: .*date_order="):
        solver.read_crews(crews)
    assert solver.read_crews(crews, date_order="month-first") == {("MAD", date(2027, 11, 1)): 3}
