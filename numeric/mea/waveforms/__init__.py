"""The second pass of the sorter, which works on whole waveforms."""
