"""What the figures show, read back from the drawing."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from support import ROOT, table

import sfl
from sfl._classify.tables import class_table
from sfl._numerics.layout import Layout
from sfl._plots import abundance, curves, quality, samples
from sfl._plots.catalog import DATASET_FIGURES, SCAN_FIGURES, SCHEME_FIGURES
from sfl._plots.lineup import lineup
from sfl._plots.style import figure, short
from sfl._plots.time_axis import TimeAxis

CLASSES = ("_$\\dawn{$", "noon", "z" * 90 + "dusk")


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    frame = table(CLASSES, 120, 150)
    frame.loc[60:, "label"] = ""
    frame.loc[1, "20h"] = 60
    frame.to_csv(path := tmp_path_factory.mktemp("figures") / "data.csv", index=False)
    return sfl.classify(path, normalize="none")


@pytest.fixture
def draw(tmp_path, data):
    def draw(drawing, data=data):
        with figure(tmp_path / "figure", "A title", synthetic=False) as canvas:
            drawing(canvas, data, lineup(data))
            extent = canvas.get_tightbbox(FigureCanvasAgg(canvas).get_renderer())
            assert (extent.min >= 0).all(), "text runs off the figure"
            assert (extent.max <= canvas.get_size_inches()).all(), "text runs off the figure"
        return canvas

    return draw


def test_classes_are_in_the_order_of_the_tables_with_those_found_first(data):
    lost = data.copy()
    lost.uns["classes"].loc[0, "findable"] = False
    assert [shown.name for shown in lineup(data)] == list(CLASSES)
    names = [shown.name for shown in lineup(lost)]
    assert names == class_table(lost)["class"].tolist() == [*CLASSES[1:], CLASSES[0]]


def test_a_rhythm_is_sorted_by_phase_whichever_peak_is_highest():
    rng = np.random.default_rng(0)
    times, lags = np.arange(0, 48, 2), rng.uniform(-4, 4, 200)
    trends = 1 + rng.choice([-0.2, 0.2], (200, 1)) * (times - 24) / 24
    waves = trends * np.cos((times - 8 - lags[:, None]) * np.pi / 12)
    assert np.corrcoef(waves.argmax(axis=1), lags)[0, 1] < 0.5
    found = curves.delays(waves, waves.mean(axis=0), [np.arange(24)])
    assert np.corrcoef(found, lags)[0, 1] > 0.99


def test_known_genes_stand_beside_candidates_and_an_outlier_sets_no_axis(draw, data):
    known, new = draw(curves.draw_curves).axes[2:4]
    rows = data.uns["candidates"].query("`class` == @CLASSES[1]")["row"]
    values = data.to_df().loc[rows]
    median = values.sub(values.mean(axis=1), axis=0).median()
    np.testing.assert_allclose(new.lines[0].get_ydata(), median)
    assert known.get_ylim() == new.get_ylim()
    assert 1 < known.get_ylim()[1] < 4


def test_the_heat_map_has_a_row_for_each_gene(draw, data):
    sizes = [len(axes.images[0].get_array()) for axes in draw(curves.draw_heatmap).axes[:6]]
    figures = data.uns["classes"].set_index("class").loc[list(CLASSES), ["known", "candidates"]]
    assert sizes == figures.to_numpy().ravel().tolist()


def test_the_confusion_matrix_follows_the_order_of_the_classes(draw, data):
    changed = data.copy()
    changed.uns["prediction"]["confusion"] = counts = np.arange(9).reshape(3, 3)
    changed.uns["classes"].loc[0, "findable"] = False
    (axes,) = draw(quality.draw_confusion, changed).axes
    order = [*CLASSES[1:], CLASSES[0]]
    expected = pd.DataFrame(counts, CLASSES, CLASSES).loc[order, order]
    assert [int(text.get_text()) for text in axes.texts] == expected.to_numpy().ravel().tolist()
    assert [name.get_text() for name in axes.get_yticklabels()] == [short(c, 32) for c in order]


def test_each_class_has_its_own_line_of_chance(draw, data):
    (axes,) = draw(quality.draw_recall).axes
    faint = [line.get_ydata() for line in axes.lines if line.get_alpha()]
    np.testing.assert_array_equal(faint, data.uns["recall_curves"]["chance"])


def test_abundance_shows_each_class_among_all_genes_or_says_that_there_is_none(draw, data):
    assert "its response" in draw(abundance.draw_abundance).texts[-1].get_text()
    counted = data.copy()
    counted.obs["abundance"] = np.arange(data.n_obs, dtype=float)
    counted.uns["classes"]["abundance_percentile"] = [10, 20, 30]
    (axes,) = draw(abundance.draw_abundance, counted).axes
    medians = [line.get_xdata()[0] for line in axes.lines if line.get_color() == "black"]
    assert medians == counted.obs.groupby("label", observed=True)["abundance"].median().tolist()
    assert axes.texts[1].get_text() == "above 20% of genes"


def test_joined_experiments_keep_their_units_levels_and_sample_plots(draw):
    hours = table(CLASSES, 60, 150).set_index("gene")
    days = 1000 + 50 * hours.drop(columns="label").rename(columns=lambda name: name[:-1] + "d")
    blocks = [{"expression": hours, "name": "a"}, {"expression": days.iloc[1:], "name": "b"}]
    joined = sfl.classify(blocks, normalize="none")
    known = draw(curves.draw_curves, joined).axes[2]
    median = known.lines[-1].get_ydata()
    np.testing.assert_allclose(median[:12], median[13:], atol=0.02)
    top = draw(curves.draw_heatmap, joined).axes[0]
    assert {"a\n(h)", "b\n(d)"} <= {text.get_text() for text in top.texts}
    panels = draw(samples.draw_samples, joined).axes
    assert [axes.get_xlabel() for axes in panels[::2]] == ["Time (h)", "Time (d)"]
    assert [axes.get_legend().texts[-1].get_text() for axes in panels[1::2]] == [" 44 h", " 44 d"]


def test_a_class_has_one_colour(draw, data):
    (axes,) = draw(quality.draw_recall).axes
    dots = {dot.get_color(): dot.get_xydata()[0] for dot in axes.lines if dot.get_marker() == "o"}
    for shown, key in zip(lineup(data), axes.get_legend().get_lines(), strict=True):
        row = data.uns["classes"].set_index("class").loc[shown.name]
        assert key.get_color() == shown.color
        assert list(dots[shown.color]) == [row["candidates"], row["recall"]]


def test_a_suspect_sample_is_named_in_both_panels(draw, data):
    spoiled = data.copy()
    spoiled.X[:, 7] += np.random.default_rng(0).normal(0, 4, data.n_obs)
    for axes in draw(samples.draw_samples, spoiled).axes:
        assert "28h" in [text.get_text() for text in axes.texts]


def test_courses_stand_side_by_side_each_to_its_own_scale():
    layout = Layout.of([0, 0, 10, 40, 5, 6], list("aaaabb"))
    units = {"a": "", "b": ""}
    points = TimeAxis(layout, units).lines(np.arange(5.0))
    np.testing.assert_allclose(points.T, [[0, 0.5, 2, np.nan, 3, 4], [0, 1, 2, np.nan, 3, 4]])
    assert TimeAxis(layout, units, even=True).positions(layout).tolist() == [0, 0, 1, 2, 3, 4]


@pytest.mark.parametrize(("title", "embedded"), [("naïve", False), ("TGF-β", True)])
def test_a_pdf_embeds_a_font_when_helvetica_lacks_a_letter(tmp_path, caplog, title, embedded):
    with figure(tmp_path / "figure", title, synthetic=False) as canvas:
        canvas.subplots().plot([-1, 1])
    assert (b"/FontFile2" in (tmp_path / "figure.pdf").read_bytes()) == embedded
    assert not caplog.records


def test_every_figure_has_a_caption():
    captions = {path.stem for path in (ROOT / "workflow" / "report").glob("*.rst")}
    assert {*DATASET_FIGURES, *SCHEME_FIGURES, *SCAN_FIGURES} <= captions
