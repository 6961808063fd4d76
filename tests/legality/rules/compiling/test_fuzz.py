"""Damaged rulesets and random expressions either work or raise an InputError. DUTYLINE_FUZZ multiplies the rounds."""

import os
import random
import re
from contextlib import suppress

from legality import Engine, InputError
from legality.rules.loading.library import SHIPPED
from legality.stream import Batch, Piece
from tests.legality.rules.compiling.test_language import FRAME, PAIRING
from tests.legality.trips import write_rules

SCALE = int(os.environ.get("DUTYLINE_FUZZ", "1"))
SCRAPS = [
    *"[]{}:,-#&*!|>'\"\n\t \\%@é東\x00\x85",
    "- ",
    ": ",
    "&a ",
    "*a",
    "<<: ",
    "? ",
    "---\n",
    "~",
    "1e999",
    "no",
    "[]",
    "{}",
]
LEVELS = ["leg", "sit", "connection", "duty", "rest", "pairing", "roster"]
# For each type, its forms. A capital letter stands for an expression of the type that it begins.
FORMS = {
    "N": ["0", "2", "half", "leg.seats", "duty.legs", "duty.so_far", "N / N", "N - N", "N * N", "D / D", "by_time[C]",
          "floor(N)", "pairing.count(duty where B)", "day(I, T)", "nights(I, I, 22:00, 08:00, T, D)", "999999999999"],
    "D": ["0:00", "long", "leg.block", "sit.length", "rest.length", "duty.fdp", "pairing.length", "I - I", "D * N",
          "grid[T, N]", "otherwise(D, D)", "max(D, D)", "duty.sum(D)", "roster.max(D where B, D)", "previous(D)",
          "next(D, D)", "D if B else D", "rolling(work, 24:00)", "calendar_months(flying, 2, T)", "-D",
          "overlap(I, I, C, C, T)", "zone_difference(I, T, T)"],
    "I": ["leg.departure", "duty.report", "duty.release", "rest.start", "I + D", "previous(I, I)", "pairing.first(I)"],
    "C": ["06:00", "clock(I, T)"],
    "T": ["'MAD'", "crew.base", "leg.origin", "duty.destination", "T if B else T", "next(T, T)"],
    "B": ["true", "leg.deadhead", "D <= D", "N > N", "I < I", "C >= C", "T in hubs", "T != T", "not B", "B or B",
          "B and B", "allowed(D)", "duty.any(B)", "B == B"],
}  # fmt: skip


def expression(rng, kind, depth=0):
    forms = FORMS[rng.choice(list(FORMS)) if rng.random() < 0.01 else kind]
    form = rng.choice(forms if depth < 3 else [each for each in forms if not re.search(r"\b[A-Z]\b", each)])
    return re.sub(r"\b[A-Z]\b", lambda match: f"({expression(rng, match[0], depth + 1)})", form)


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text))
        other = rng.randrange(len(text))
        patch = rng.choice([rng.choice(SCRAPS), "", text[other : other + rng.randint(1, 40)]])
        text = text[:start] + patch + text[start + rng.choice([0, 1, 1, 5, 30]) :]
    return text


def works(path):
    with suppress(InputError):
        engine = Engine(path)
        engine.check([PAIRING])
        session = engine.open(PAIRING.legs, ["MAD"])
        batch = Batch.of([[0], [0, 3], [0, 2, 4]], [0, 0, 0])
        session.judge(batch).result()
        for piece in (Piece.ROUTE, Piece.FIRST_DUTY):
            session.preview(batch, piece).result()
        return True
    return False


def test_a_damaged_ruleset_gives_only_clean_errors(tmp_path):
    rng, path, outcomes = random.Random(1), tmp_path / "rules.yaml", []
    texts = [(SHIPPED / f"{name}.yaml").read_text() for name in ("stockholm", "gerad")] + [f"schema: 1{FRAME}"] * 2
    for _ in range(200 * SCALE):
        path.write_text(damaged(rng, rng.choice(texts)), encoding="utf-8")
        outcomes.append(works(path))
    assert 0.05 < sum(outcomes) / len(outcomes) < 0.95


def test_a_random_expression_gives_only_clean_errors(tmp_path):
    rng, outcomes = random.Random(1), []
    for _ in range(120 * SCALE):
        require = expression(rng, "B")
        require = damaged(rng, require + " " * 100) if rng.random() < 0.1 else require
        level = rng.choice(["leg"] * 5 + LEVELS)
        rule = f'rules: {{r: {{level: {level}, require: "{require}", message: "{{{expression(rng, "D", 2)}}}"}}}}'
        outcomes.append(works(write_rules(tmp_path, FRAME + rule)))
    assert 0.05 < sum(outcomes) / len(outcomes) < 0.95
