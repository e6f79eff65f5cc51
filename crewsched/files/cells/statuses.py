"""What one status means."""

import re
from functools import lru_cache
from typing import Literal, get_args

from crewsched.files.vocabulary import plain_words, status_phrases

Meaning = Literal["open", "on-site", "planned", "restored", "cancelled", "merged"]
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)  # where columns disagree, the later wins
NEEDING_NO_CREW = MEANINGS[2:]

_LONGEST = 120
_FILLER, _NOT_YET = status_phrases("filler"), status_phrases("not-yet")
_RESTORED, _CANCELLED = status_phrases("restored"), status_phrases("cancelled")
_ENDED = status_phrases("restored-if-a-status")


def _any_of(meaning: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(sorted(status_phrases(meaning)))})\b")


_OPEN, _ON_SITE, _PLANNED, _MERGED = map(_any_of, ("open", "on-site", "planned", "merged"))


@lru_cache(maxsize=4096)
def meaning_of(text: str, *, is_a_status: bool = True) -> Meaning | None:
    """None if it is not understood. Elsewhere than in a status, "closed" may be said of a gate."""
    words = plain_words(text[:_LONGEST])
    gist = " ".join(word for word in words if word not in _FILLER and len(word) > 1)
    if gist in _RESTORED or (is_a_status and gist in _ENDED):
        return "restored"
    if gist in _CANCELLED:
        return "cancelled"
    if _MERGED.match(gist):
        return "merged"
    phrase = " ".join(words)
    if _PLANNED.match(gist) or _PLANNED.match(phrase):
        return "planned"
    if found := _ON_SITE.search(phrase):
        before, after = phrase[: found.start()].split(), phrase[found.end() :].split()
        is_a_promise = found[0] == "working" and after[:1] == ["to"]
        return "open" if is_a_promise or _NOT_YET.intersection(before) else "on-site"
    return "open" if _OPEN.search(phrase) else None
