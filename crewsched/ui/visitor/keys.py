"""The session state that more than one file reads or writes."""

STORM = "storm"  # the open storm's name; also a query parameter, so that a refresh keeps it
AUTHOR = "name"  # without sign-in, the name for the history; also a query parameter
VISIT = "visit"  # tells a refreshed page what it had; also a query parameter
KEPT = "kept/"  # begins the keys whose values outlive a refresh
SET_UP = "kept/set-up/"  # begins those of a storm that is being set up from files
SELECTION = "kept/selection"  # a Selection, or None
OWN_CHANGES = "own_changes"  # by storm, the numbers of the entries that this session made
NOTICES = "notices"
LAST_CHANGE = "last_change"
LIST = "list"  # the faults that the table was last asked to show
NEW_FAULT_AT = "new_fault_at"  # (lat, lon) while the dialog for a new fault is open
AWAITED = "awaited"  # the re-plan that this session asked for
METHOD = "method"
SECONDS = "seconds"
DISMISSED = "dismissed"  # the suggestions that this session has waved away
GO_TO_DISPATCH = "go_to_dispatch"  # set by a callback, which cannot switch pages itself
