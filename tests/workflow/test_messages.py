import numpy as np

from sfl._workflow.messages import fitted, paragraphs


def test_any_message_fits_and_keeps_its_last_line_and_counts_what_it_cuts():
    rng = np.random.default_rng(0)
    for _ in range(300):
        sizes, room = rng.integers(1, 70, size=rng.integers(1, 30)), int(rng.integers(15, 40))
        groups = [[f"line {line}" for line in range(size)] for size in sizes]
        lines = fitted(paragraphs(*groups, ["Report: here"]), room)
        assert len(lines) <= room
        assert (lines[0], lines[-1]) == ("line 0", "Report: here")
        shown = sum(line.startswith("line") for line in lines)
        assert (shown < sizes.sum()) == any("more line" in line for line in lines)
