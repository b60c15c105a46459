from .network import Network
from .presets import preset
from .reconstruction import Reconstruction, reconstruct
from .runs import Run, State
from .scaling import runs_needed
from .simulation import simulate, simulate_runs
from .transients import transient_length

__all__ = [
    "Network",
    "Reconstruction",
    "Run",
    "State",
    "preset",
    "reconstruct",
    "runs_needed",
    "simulate",
    "simulate_runs",
    "transient_length",
]
