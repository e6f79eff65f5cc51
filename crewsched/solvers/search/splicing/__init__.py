"""A search for customer-minutes alone, which prices a move without replaying any route.

It keeps what earlier phases won: no job becomes later for its deadline, and urgent faults outweigh
all others.
"""
