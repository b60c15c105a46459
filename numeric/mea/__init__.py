"""Spike sorting on multielectrode arrays, by the delays between electrodes.

S. Hanisch, doctoral dissertation, Universität Rostock, chapter 2 and appendix A.1. Its algorithms
take peak times in whole samples. `sort` and `sort_peaks` join them into one tolerant pipeline.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
