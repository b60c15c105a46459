"""In a module of its own, so that worker processes can import it quickly."""

import os
import signal

from numeric.ensembles import Sample


class Deadly(Sample):
    """Ends the worker that draws it, as the system does when memory runs out."""

    def graph(self):
        os.kill(os.getpid(), signal.SIGKILL)
