"""Lower bounds on the makespan, and on customer-minutes."""
