"""How fast a server's storms run: with the real clock or, in the demo, many times faster."""

from dataclasses import dataclass, field
from datetime import UTC, datetime


@dataclass(frozen=True)
class Pace:
    speed: float = 1.0
    since: datetime = field(default_factory=lambda: datetime.now(UTC))

    def now(self) -> datetime:
        real = datetime.now(UTC)
        return real + (real - self.since) * (self.speed - 1)

    def minutes_in(self, real_seconds: float) -> int:
        return round(real_seconds * self.speed / 60)
