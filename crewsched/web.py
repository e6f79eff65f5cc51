"""How we talk to the servers that an operator names: the road server, and the outage feed."""

import os
from typing import Any

_CERTIFICATE_VARIABLES = ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE")
_UNTRUSTED = "its certificate cannot be checked. Name its authority's file in REQUESTS_CA_BUNDLE"


def direct_session(proxy: str | None = None, retries: Any = 0) -> Any:
    """Positions and credentials go only where named, so no proxy is taken from the environment.

    A number of `retries` is for connections that fail.
    """
    import requests  # slow to import, and most commands never need it
    from urllib3 import Retry

    session = requests.Session()
    if isinstance(retries, int):
        retries = Retry(
            retries, other=0, read=False, backoff_factor=0.2, respect_retry_after_header=False
        )
    for scheme in ("http", "https"):
        session.mount(f"{scheme}://", requests.adapters.HTTPAdapter(max_retries=retries))
        session.proxies |= {scheme: proxy} if proxy else {}
    session.trust_env = False
    # That would also drop a utility's own certificate authority.
    session.verify = next(filter(None, map(os.environ.get, _CERTIFICATE_VARIABLES)), True)
    return session


def why_no_answer(error: Exception) -> str:
    """The cause in a few words. Never the error's own text, which has the address in it."""
    return _UNTRUSTED if "certificate" in str(error).lower() else "it does not answer"
