"""A synthetic outage feed, and a server on loopback that plays it and misbehaves on request."""

import json
import random
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

CENTERS = "center_id,lat,lon,crews\nC,35.1,-80.1,4\n"


def ticket(number, customers=10, status="No crew assigned yet"):
    return {
        "id": number,
        "municipality": "Aton",
        "numCustomersOut": customers,
        "crewStatusDescription": status,
        "dateOff": 1_772_900_000_000 + 60_000 * number,
        "latitude": 35 + number % 17 / 100,
        "longitude": -80 - number % 13 / 100,
    }


def snapshots(count, seed=0):
    """Up to 30% of the tickets leave at each step, and now and then one comes back."""
    rng, tickets, gone = random.Random(seed), {n: ticket(n) for n in range(30)}, []
    for step in range(1, count + 1):
        yield list(tickets.values())
        back = gone[-1:] if step % 4 == 0 else []
        gone = rng.sample(sorted(tickets), rng.randint(1, 3 * len(tickets) // 10))
        tickets = {n: t for n, t in tickets.items() if n not in gone}
        for number in (*back, *range(100 * step, 100 * step + 6), *rng.sample(sorted(tickets), 4)):
            status = rng.choice(["Crew on-site", "Crew assigned", "Suspended"])
            tickets[number] = ticket(number, rng.randint(1, 500), status)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        with suppress(OSError):  # the follower may hang up
            self.server.answer(self)

    def reply(self, body=b"", status=200, **headers):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def feed_server():
    """Set its `answer` to a function of the handler."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}/feed"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
