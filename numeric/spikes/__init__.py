"""Distances between spike trains, and how well they tell stimuli apart.

I. C. G. Reimer, "Vergleich Metrik-basierter Verfahren zur Dekodierung neuronaler Signale",
diploma thesis, Oldenburg, 2007. Times are in seconds, q in 1/s, and information in bits.

Every function that makes a matrix of distances compares `trains` with each other or, given
`others`, with those. A sequence of parameters adds a leading axis. `workers` is the number of
threads, by default one a core, and does not change the result.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
