"""Bearer tokens. The server holds only their hashes, and no message repeats what a caller sent."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from legality.errors import suggest
from legality.rules.document import Section, Text, load_document
from legality.service.faults import Reason, Refusal

_SHA256 = re.compile("[0-9a-f]{64}")
_EXAMPLE = "acme-rostering: {sha256: HASH, operators: [acme]}"


@dataclass(frozen=True, slots=True)
class Caller:
    """`operators` is None for a caller who may use every operator's rules."""

    name: str | None = None
    operators: frozenset[str] | None = None

    def may_use(self, operator: str | None) -> bool:
        """Rules of no operator are common to all."""
        return operator is None or self.operators is None or operator in self.operators


class Tokens:
    def __init__(self, path: Path) -> None:
        self.paths = (path,)
        file = load_document(path)
        _require_keys(file, ("schema", "tokens"))
        if file["schema"] != "1":
            raise file.place.error("this Dutyline reads schema 1; write 'schema: 1'")
        if not isinstance(file["tokens"], Section):
            raise file["tokens"].place.error(f"list each token under a name, as in '{_EXAMPLE}'")
        self._callers: dict[str, Caller] = {}
        for name, entry in file["tokens"].items():
            if not isinstance(entry, Section):
                raise name.error(f"give a hash and operators, as in '{_EXAMPLE}'")
            _require_keys(entry, ("sha256", "operators"))
            digest = entry["sha256"].lower() if isinstance(entry["sha256"], Text) else ""
            if not _SHA256.fullmatch(digest):
                raise entry["sha256"].place.error("this is not a hash; give the 64 hex digits of the token's SHA-256")
            if digest in self._callers:
                raise entry["sha256"].error(f"'{self._callers[digest].name}' has the same token; give each its own")
            self._callers[digest] = Caller(str(name), _operators(entry))

    def summary(self) -> dict[str, object]:
        return {"callers": len(self._callers)}

    def admit(self, authorization: str) -> Caller:
        scheme, _, token = authorization.partition(" ")
        if scheme.lower() != "bearer" or not token.strip():
            raise Refusal(
                Reason.UNAUTHENTICATED,
                "the server needs a token; set DUTYLINE_TOKEN, or send the header 'authorization: Bearer TOKEN'",
            )
        # How long a look-up by hash takes says nothing about any token.
        caller = self._callers.get(hashlib.sha256(token.strip().encode()).hexdigest())
        if caller is None:
            raise Refusal(Reason.UNAUTHENTICATED, "the server does not know this token; ask for a current one")
        return caller


def _require_keys(section: Section, keys: tuple[str, ...]) -> None:
    for key in section:
        if key not in keys:
            raise key.error(f"this key is not known; {suggest(key, keys)}")
    for wanted in keys:
        if wanted not in section:
            raise section.place.error(f"'{wanted}' is missing; add it")


def _operators(entry: Section) -> frozenset[str] | None:
    operators = entry["operators"]
    if operators == "all":
        return None
    if not isinstance(operators, list) or not all(isinstance(name, Text) and name for name in operators):
        raise operators.place.error("give a list of operators, as in [acme], or the word all")
    return frozenset(map(str, operators))
