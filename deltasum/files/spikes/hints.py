"""What the user says of a file of spikes, where the file itself does not."""

from dataclasses import dataclass

from deltasum.files.spikes.trial_table import TRIAL_NAMES

FORMS = ("lines", "columns", "pairs", "table")
"""A train on each line; a train in each column; neuron and time, without a header; a header."""


@dataclass(frozen=True)
class Hints:
    """The first five are as in `read_trials`, and `labels` are the columns that it will decode.

    `trial_names` are the names that a column of trials may have. `trial_table` says that a separate
    table describes the trials, and `simultaneous` that the trains are wanted as a network's.
    A table of one spike a row is converted straight to the unit `to`, so that it is rounded once.
    """

    unit: str | None = None
    bin_width: float | None = None
    rate: float | None = None
    form: str | None = None
    neuron_column: str | None = None
    labels: tuple[str, ...] = ()
    trial_names: tuple[str, ...] = TRIAL_NAMES
    trial_table: bool = False
    simultaneous: bool = False
    to: str = "s"
