from datetime import timedelta

import pytest

from legality import Engine, InputError
from tests.legality.trips import at, broken, fdp, leg, trip, write_rules

LAYERED = """
parameters: {most: 1}
rules: {most: {level: pairing, require: pairing.legs <= most - 100}}
categories:
  cabin: {parameters: {most: 2}}
  medic: {rules: {most: {disabled: true}}}
operators:
  acme:
    parameters: {most: 3}
    categories: {cabin: {parameters: {most: 4}}}
"""
ONE_LEG = trip(leg("MAD-BCN", "11 07:00"))
SHORT_REST = trip(fdp(at("11 07:00"), "3:00"), fdp(at("11 19:30"), "3:00", 1, ("BCN", "MAD")))


@pytest.mark.parametrize(
    ("choice", "most"),
    [
        ({}, 1),
        ({"category": "cabin"}, 2),
        ({"operator": "acme"}, 3),
        ({"operator": "acme", "category": "cabin"}, 4),
        ({"operator": "acme", "category": "cabin", "overrides": {"most": 5}}, 5),
    ],
)
def test_the_last_layer_wins(tmp_path, choice, most):
    assert Engine(write_rules(tmp_path, LAYERED), **choice).check([ONE_LEG])[0].violations[0].limit == most - 100


def test_a_ruleset_may_add_a_category_that_disables_a_rule(tmp_path):
    assert broken(Engine(write_rules(tmp_path, LAYERED), category="medic"), ONE_LEG) == []


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"category": "cabbin"}, "did you mean 'cabin'"),
        ({"operator": "acmee"}, "did you mean 'acme'"),
        ({"overrides": {"mots": 1}}, "did you mean 'most'"),
        ({"overrides": {"most": "1:00"}}, "give a number"),
    ],
)
def test_a_misspelt_choice_is_refused(tmp_path, choice, words):
    with pytest.raises(InputError, match=words):
        Engine(write_rules(tmp_path, LAYERED), **choice)


def test_a_misspelt_override_in_a_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="did you mean 'min_rest_away'"):
        Engine(write_rules(tmp_path, "extends: easa\nparameters: {min_rest_awya: 11:00}"))


@pytest.mark.parametrize(
    "change",
    [
        "parameters: {min_rest_away: {value: 9:00%s}}",
        "rules: {min_rest: {disabled: true%s}}",
        "rules: {min_rest: {level: rest, require: rest.length >= 9:00%s}}",
        "define: {duty.rest_due: {value: 9:00%s}}",
    ],
)
def test_a_regulator_is_loosened_only_with_a_derogation(tmp_path, change):
    with pytest.raises(InputError, match="derogation"):
        Engine(write_rules(tmp_path, "extends: easa\n" + change % ""))
    engine = Engine(write_rules(tmp_path, "extends: easa\n" + change % ", derogation: Approval 12"))
    assert broken(Engine("easa"), SHORT_REST) == ["min_rest"]
    assert broken(engine, SHORT_REST) == []


def test_overrides_follow_the_same_rule_and_may_always_be_stricter():
    with pytest.raises(InputError, match="derogation="):
        Engine("easa", overrides={"min_rest_away": "9:00"})
    assert broken(Engine("easa", overrides={"min_rest_away": "9:00"}, derogation="Approval 12"), SHORT_REST) == []
    stricter = Engine("easa", overrides={"min_rest_away": timedelta(hours=11)})
    assert stricter.check([SHORT_REST])[0].violations[0].limit == 660


def test_calling_itself_a_regulator_does_not_let_a_file_loosen_another(tmp_path):
    with pytest.raises(InputError, match="derogation"):
        Engine(write_rules(tmp_path, "name: easa\nregulator: true\nextends: easa\nparameters: {min_rest_away: 9:00}"))


def test_the_revision_follows_the_rules_and_not_their_layout(tmp_path):
    revision = Engine(write_rules(tmp_path, LAYERED)).revision
    assert Engine(write_rules(tmp_path, "# A comment\n" + LAYERED)).revision == revision
    assert Engine(write_rules(tmp_path, LAYERED), overrides={"most": 9}).revision != revision
