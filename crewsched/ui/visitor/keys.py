"""The session state that more than one file reads or writes."""

STORM = "storm"  # the open storm's name; also a query parameter, so that a refresh keeps it
AUTHOR = "name"  # without sign-in, the name for the history; also a query parameter
SELECTION = "selection"  # a Selection, or None
OWN_CHANGES = "own_changes"  # by storm, the numbers of the entries that this session made
NOTICES = "notices"
NEW_FAULT_AT = "new_fault_at"  # (lat, lon) while the dialog for a new fault is open
AWAITED = "awaited"  # the re-plan that this session asked for
METHOD = "method"
SECONDS = "seconds"
DISMISSED = "dismissed"  # the suggestions that this session has waved away
GO_TO_DISPATCH = "go_to_dispatch"  # set by a callback, which cannot switch pages itself
