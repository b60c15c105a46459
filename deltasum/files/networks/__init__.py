"""The neurons, connections and states of simulated networks."""
