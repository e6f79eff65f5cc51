"""Our own method: ruin and recreate under simulated annealing, compiled with Numba."""
