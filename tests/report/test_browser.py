"""report.html in headless Chromium."""

import io

import anndata
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from support import read_text_table, table

from sfl._cli import main
from sfl._config.request import from_config
from sfl._config.settings import dataset_settings, load_config
from sfl._report.page import Results, write_report
from sfl._storing.curves import read_curves

pytestmark = pytest.mark.xdist_group("browser")
CLASSES = ("<script>alert(1)</script>", "$x_1", r"=_$\bad{$")
HOSTILE, FORMULA = "</script><img src=x onerror=alert(1)>{{7*7}}", "=1+1"
VERSIONED = "ENSMUSG00000059824.12"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two courses of two replicates. Of 120 members, the last 60 have no label."""
    folder = tmp_path_factory.mktemp("report")
    parts = [table(CLASSES, 120, 180, seed).set_index(["gene", "label"]) for seed in range(4)]
    marks = ["wt_{}_rep1", "wt_{}_rep2", "mut_{}_rep1", "mut_{}_rep2"]
    named = [part.rename(columns=mark.format) for part, mark in zip(parts, marks, strict=True)]
    frame = pd.concat(named, axis=1).reset_index()
    frame.loc[60:, "label"] = ""
    frame.loc[4, "label"] = CLASSES[0]
    frame.loc[3, ["gene", "wt_8h_rep1"]] = HOSTILE, np.nan
    frame.loc[70, "gene"] = FORMULA
    frame.loc[150, "gene"] = VERSIONED
    frame.iloc[299, 2:] = 1.0
    frame.insert(1, "symbol", pd.Series({5: "CLN21", 9: "CLN2", 61: "SWI5 /// ACE2", 299: "ACT1"}))
    frame.to_csv(folder / "data.csv", index=False)
    assert main(["classify", str(folder / "data.csv"), "-o", str(folder), "--no-compare"]) == 0
    return folder


@pytest.fixture(scope="module")
def data(folder):
    return read_curves(folder / "curves.h5ad")


@pytest.fixture
def page(visit, folder):
    with visit(folder / "report.html") as page:
        yield page


def column(page, place):
    return [
        text.strip() for text in page.locator(f".genes td:nth-child({place})").all_inner_texts()
    ]


def names(page):
    return page.locator(".genes tbody button").all_inner_texts()


def search(page, text):
    page.get_by_label("Search").fill(text)


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_label(f"Download {name}").click()
    return download.value.path().read_text()


def copied(page, name):
    page.get_by_label(f"Copy {name}").click()
    expect(page.locator(".done")).to_contain_text("Copied ")
    return page.evaluate("navigator.clipboard.readText()")


def test_the_first_screen_says_what_was_found_and_what_is_wrong(page, data):
    for part in (".classes", "#warnings-1"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    rows = [row.split("\t") for row in page.locator(".classes tbody tr").all_inner_texts()]
    for name, known, candidates, recall, _, follows_time, verdict in rows:
        row = data.uns["classes"].set_index("class").loc[name.strip()]
        assert [int(known), int(candidates), verdict] == list(
            row[["known", "candidates", "verdict"]]
        )
        assert follows_time.startswith(f"{row['follows_time']} (q ")
        assert recall.startswith(f"{row['recall']:.0%} ({100 * row['recall_low']:.0f} to")
    assert len(rows) == 3
    assert not page.get_by_alt_text("Smoothing").is_visible()
    page.get_by_role("link", name="Methods compared").click()
    assert page.get_by_alt_text("Smoothing").is_visible()


def test_it_opens_on_the_ranked_candidates_and_a_class_links_to_its_own(page, data):
    candidates = data.uns["candidates"]
    best = candidates.nlargest(15, "score")
    assert column(page, 4) == [f"{score:.2f}" for score in best["score"]]
    assert column(page, 2) == best["class"].tolist()
    page.locator(".classes tr", has_text="$x_1").get_by_role("link").last.click()
    assert column(page, 3) == [str(rank) for rank in range(1, 16)]
    assert page.inner_text("[role=status]").endswith(f"of {(candidates['class'] == '$x_1').sum()}")


def test_the_panel_follows_a_search_by_symbol_among_all_genes(page):
    opening = names(page)
    search(page, "cln2")
    assert names(page) == ["CLN2", "CLN21"]
    assert page.inner_text(".detail h3") == "CLN2"
    search(page, "ace2")
    assert "New candidate for $x_1" in page.inner_text(".detail")
    search(page, "nothing")
    assert page.inner_text("[role=status]") == "No gene matches"
    assert page.inner_text(".detail") == "No gene to show."
    search(page, "")
    assert names(page) == opening


def test_a_pasted_list_finds_whole_names_and_accounts_for_the_rest(page):
    page.evaluate("text => navigator.clipboard.writeText(text)", 'g200\r\ncln2\n"g007", g0\tACT1\n')
    page.get_by_label("Search").press("ControlOrMeta+v")
    assert names(page) == ["g200", "CLN2", "g007"]
    assert page.inner_text(".missed") == "Not found: g0, ACT1 (left out: constant)."


def test_the_panel_shows_a_genes_samples_over_its_class_with_names_as_typed(page, data):
    search(page, "ONERROR")
    assert page.inner_text(".detail h3") == HOSTILE
    gene, values = data.obs.loc[HOSTILE], data.X[3]
    facts = page.locator(".detail dd").all_inner_texts()
    assert float(facts.pop()) == pytest.approx(gene["q_time"], rel=0.5, abs=0)
    assert facts == [f"{gene['score']:.2f}", f"{gene['peak_time']:g} h", f"{gene['amplitude']:.3g}"]
    texts = page.locator(".shares span").all_inner_texts()
    shares = dict(zip(texts[::2], texts[1::2], strict=True))
    shown = [float(shares[name][:-1]) / 100 for name in data.obs["label"].cat.categories]
    np.testing.assert_allclose(shown, data.obsm["probabilities"][3], atol=6e-4)

    assert page.locator(".charts p").all_inner_texts() == list(data.var["course"].unique())
    heights = page.locator("circle").evaluate_all("all => all.map(dot => dot.cy.baseVal.value)")
    scale = np.polyfit(values[~np.isnan(values)], heights, 1)
    np.testing.assert_allclose(heights, np.polyval(scale, values[~np.isnan(values)]), atol=0.5)
    means = data.to_df().T.groupby([data.var["course"], data.var["time"]], observed=True).mean()
    known = means.loc[:, (data.obs["label"] == CLASSES[0]).to_numpy()]
    lower = (known - known.mean()).quantile(0.1, axis=1) + means[HOSTILE].mean()
    edge = [float(xy.split(",")[1]) for xy in page.get_attribute("polygon", "points").split()[:12]]
    np.testing.assert_allclose(edge, np.polyval(scale, lower[data.var["course"].iloc[0]]), atol=0.5)


def test_a_candidate_links_to_the_known_genes_that_it_resembles(page, data):
    best = data.uns["candidates"].nlargest(1, "score").iloc[0]
    links = page.locator(".detail p", has_text="rank 1 of").get_by_role("button")
    assert links.all_inner_texts() == best["resembles"].split(", ")
    links.last.click()
    assert page.inner_text(".detail h3") == best["resembles"].split(", ")[-1]
    assert f"Known member of {best['class']}" in page.inner_text(".detail")


@pytest.mark.parametrize("typed", ["ensmusg00000059824", "ENSMUSG00000059824.3, nothing"])
def test_a_search_ignores_the_version_of_an_id_which_a_phone_shows_whole(page, typed):
    page.set_viewport_size({"width": 390, "height": 700})
    search(page, typed)
    assert names(page) == [VERSIONED]
    cell = page.locator(".genes tbody button")
    assert cell.evaluate("button => button.scrollWidth <= button.clientWidth")


def test_a_gene_without_a_call_has_its_reason(page, data):
    gene = data.obs[data.obs["call"] == "none"].iloc[-1]
    search(page, gene.name)
    assert f"Call: none. Reason: {gene['reason']}." in page.inner_text(".detail")


def test_lists_come_out_whole_and_safe_for_a_spreadsheet(page, folder):
    keys = ["class", "rank", "gene", "symbol", "resembles"]
    written = read_text_table(folder / "candidates.tsv")
    taken = read_text_table(io.StringIO(downloaded(page, "list")))
    assert sorted(taken[keys].to_numpy().tolist()) == sorted(written[keys].to_numpy().tolist())
    assert f"'{FORMULA}" in set(taken["gene"])
    assert copied(page, "list").splitlines() == list(taken["gene"].unique())
    search(page, "g200 g007")
    assert copied(page, "list") == "g200\ng007\n"
    for name, file in [("gene sets", "calls.gmt"), ("background", "background.txt")]:
        search(page, name)
        assert downloaded(page, name) == copied(page, name) == (folder / file).read_text()


def test_sort_filter_and_page(page, data):
    page.get_by_role("combobox").select_option(label="All genes")
    for _ in range(2):
        page.locator("[data-sort=gene] button").click()
    page.get_by_role("button", name="Next").click()
    assert names(page)[0] == page.inner_text(".detail h3") == "g284"
    page.get_by_role("combobox").select_option(label="Known, but predicted otherwise")
    known = data.obs.dropna(subset="label")
    assert "g004" in names(page)
    assert len(names(page)) == (known["label"] != known["predicted"]).sum()


def test_works_by_keyboard(page):
    while page.evaluate("document.activeElement.type") != "search":
        page.keyboard.press("Tab")
    page.keyboard.type("g077")
    assert page.inner_text(".detail h3") == "g077"
    page.keyboard.press("Backspace")
    while not page.evaluate("!!document.activeElement.closest('tbody')"):
        page.keyboard.press("Tab")
    for keys, place in [(["ArrowDown"], 1), (["Tab", "Enter"], 2), (["ArrowUp"] * 3, 0)]:
        for key in keys:
            page.keyboard.press(key)
        assert page.inner_text(".detail h3") == names(page)[place]


def test_fits_a_phone_and_prints_without_controls(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_role("link", name="Methods compared").click()
    search(page, "onerror")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.get_by_alt_text("Heat map").bounding_box()["width"] > 600  # Its text stays legible.
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 8
    page.emulate_media(media="print")
    assert not page.is_visible("nav")


def test_several_datasets_and_sixty_thousand_genes_are_all_there(visit, folder, data):
    large = anndata.concat([data] * 201, index_unique="-", merge="first")
    large.obs_names = [name.removesuffix("-0") for name in large.obs_names]
    large.obs["gene"] = large.obs_names
    large.obs["symbol"] = ""
    large.uns = data.uns | {"name": "large"}
    request = from_config("", dataset_settings(load_config(), "")).with_schemes([])
    write_report(folder / "two.html", [Results(each, folder, request) for each in (data, large)])
    with visit(folder / "two.html") as page:
        section = page.get_by_label("large: genes")
        section.get_by_role("combobox").select_option(label="All genes")
        assert section.get_by_role("status").inner_text() == "1 to 15 of 60,099"
        section.get_by_label("Search").fill("g119-200")
        assert page.locator(".detail h3").all_inner_texts().index("g119-200") == 1
        for searched, advised in [(section, True), (page.get_by_label("data.csv: genes"), False)]:
            searched.get_by_label("Search").fill("Dbp")
            assert ("--annotation" in searched.locator(".missed").inner_text()) == advised
