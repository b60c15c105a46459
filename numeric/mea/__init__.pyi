from .accuracy import Comparison, compare
from .geometry import grid_positions
from .recording import Recording
from .simulation import Cell, Simulation, simulate
from .sorting.pipeline import sort, sort_peaks
from .sorting.settings import Detection, Matching
from .sorting.units import Sorting, Unit
