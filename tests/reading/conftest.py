import pytest

from sfl import read_timecourse


@pytest.fixture
def read(write):
    """Read files given by their content."""

    def run(table, labels=None, samples=None, **options):
        labels = None if labels is None else write(labels, "labels.csv")
        samples = None if samples is None else write(samples, "samples.csv")
        return read_timecourse(write(table), labels, samples, **options)

    return run
