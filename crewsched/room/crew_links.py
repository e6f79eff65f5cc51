"""The links that open crews' phone pages. Visiting crews have no accounts: the link is the key."""

import hashlib
import hmac
import json
import os
import re
import secrets
from collections.abc import Callable, Iterable
from typing import NamedTuple

from crewsched.model import InputError
from crewsched.storm.log.store import Store

PATH = "/crew"
BASE_PATH_VARIABLE = "STREAMLIT_SERVER_BASE_URL_PATH"
TOPIC = "crew links"  # a memo, so that no exported storm gives them away
_OFFERED = "crews offered to visitors"


class CrewLink(NamedTuple):
    """One crew's key to its page. `token` is in the address. `secret` never leaves the server."""

    storm: str
    crew_id: str
    token: str
    secret: str

    def seal(self, *offered: str) -> str:
        """Proof that this crew's page offered something, so that a report can name nothing else."""
        return hmac.new(self.secret.encode(), json.dumps(offered).encode(), "sha256").hexdigest()[
            :32
        ]


def public_address() -> str | None:
    """Where phones reach this server. Links are off until whoever runs it says so."""
    address = os.environ.get("CREWSCHED_CREW_LINKS", "").strip().rstrip("/")
    if address and not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", address):
        raise InputError(
            "CREWSCHED_CREW_LINKS must be an address, such as https://storms.example.com."
        )
    base = os.environ.get(BASE_PATH_VARIABLE, "").strip("/")
    if address and base and not address.endswith(f"/{base}"):
        address += f"/{base}"
    return address or None


def link_with(store: Store, token: str) -> CrewLink | None:
    text = store.memo(TOPIC, _key(token)) if public_address() else None
    return CrewLink(*json.loads(text)) if text else None


def link_finder(store: Store) -> Callable[[str], CrewLink | None]:
    """`link_with`, for the links as they are now, and with no more trips to the database."""
    texts = store.memos(TOPIC) if public_address() else {}
    return lambda token: CrewLink(*json.loads(text)) if (text := texts.get(_key(token))) else None


def addresses(store: Store, storm: str, crew_ids: Iterable[str]) -> dict[str, str]:
    """By crew id, making the links that are lacking. Empty while links are off."""
    if (address := public_address()) is None:
        return {}
    links, wanted = {link.crew_id: link for link in _links(store, storm)}, list(crew_ids)
    # In hexadecimal, as programs that find links in a text drop a last _ or -.
    fresh = {
        crew_id: CrewLink(storm, crew_id, secrets.token_hex(18), secrets.token_hex(16))
        for crew_id in wanted
        if crew_id not in links
    }
    if fresh:
        store.remember(TOPIC, {_key(link.token): json.dumps(link) for link in fresh.values()})
    links |= fresh
    return {crew_id: f"{address}{PATH}/{links[crew_id].token}" for crew_id in wanted}


def revoke(store: Store, storm: str, crew_ids: Iterable[str]) -> None:
    unwanted = set(crew_ids)
    store.forget(
        TOPIC, [_key(link.token) for link in _links(store, storm) if link.crew_id in unwanted]
    )


def offer_to_visitors(store: Store, storm: str, crew_id: str) -> None:
    """The dashboard then shows that crew's link, as the demo wants."""
    store.remember(_OFFERED, {storm: crew_id})


def visitors_crew(store: Store, storm: str) -> str | None:
    return store.memo(_OFFERED, storm)


def _links(store: Store, storm: str) -> list[CrewLink]:
    links = (CrewLink(*json.loads(text)) for text in store.memos(TOPIC).values())
    return [link for link in links if link.storm == storm]


def _key(token: str) -> str:
    """Looking a digest up takes no longer for a nearly right token."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
