"""The parts of `read_timecourse`."""
