"""A storm as it unfolds: events, the state they fold into, re-planning, replay and storage."""
