"""The released path of `deltasum.files.recordings.spike_interface`."""

from deltasum.files.recordings.spike_interface import *  # noqa: F403
from deltasum.files.recordings.vendors import *  # noqa: F403
