"""The figure and the page of a scan, the latter in headless Chromium."""

import shlex
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from support import read_text_table

import sfl
from sfl._cli import main
from sfl._pipeline.scan import analyse
from sfl._plots.groups import found_responses, groups_in_time
from sfl._results import gene_columns

pytestmark = pytest.mark.xdist_group("browser")
TIMES = np.array([0, 2, 4, 8, 12, 24])
HOSTILE = "</script><img src=x onerror=alert(1)> it's late"
# Forty genes follow each pattern. Thirty are in its set, and ten are there to be found.
PATTERNS = {"GO:0000001": (2, 3), HOSTILE: (12, 3), "repressed": (4, -3)}
TITLES = ["P1 peaks at 2 h", "P2 dips at 4 h", "P3 peaks at 12 h"]


def genes(start, stop):
    return [f"g{number:03d}" for number in range(start, stop)]


def scan_into(folder, sets):
    rng, times = np.random.default_rng(0), np.repeat(TIMES, 2)
    values = rng.uniform(6, 12, (600, 1)) + rng.normal(0, 0.3, (600, len(times)))
    for place, (time, change) in enumerate(PATTERNS.values()):
        values[40 * place : 40 * place + 40] += change * (times == time)
    values[:40, 7] += 1  # One replicate stands apart.
    values[0, 3] = np.nan
    names = [f"{time}h_rep{number}" for time in TIMES for number in (1, 2)]
    pd.DataFrame(values, genes(0, 600), names).to_csv(folder / "data.csv", index_label="gene")
    sets = sets | {f"noise_{start}": genes(start, start + 30) for start in range(120, 600, 30)}
    lines = (
        "\t".join([name, "early response" if name.startswith("GO") else "", *members])
        for name, members in sets.items()
    )
    (folder / "sets.gmt").write_text("\n".join(lines))
    inputs = [str(folder / "data.csv"), "--sets", str(folder / "sets.gmt")]
    assert main(["scan", *inputs, "-o", str(folder / "out")]) == 0
    return folder / "out"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    sets = {name: genes(40 * place, 40 * place + 30) for place, name in enumerate(PATTERNS)}
    return scan_into(
        tmp_path_factory.mktemp("scan"), sets | {"within": genes(0, 12), "few": genes(0, 3)}
    )


@pytest.fixture(scope="module")
def data(out):
    return sfl.scan(out.parent / "data.csv", out.parent / "sets.gmt")


@pytest.fixture
def page(visit, out):
    with visit(out / "report.html") as page:
        yield page


def shown_sets(page):
    return page.locator(".sets [data-place] button:first-child").all_inner_texts()


def test_groups_rise_then_fall_in_order_of_time_and_keep_their_replicates_apart(data):
    responses = found_responses(data)
    groups = groups_in_time(data, responses)
    assert [(group.title, group.falls, group.when, group.n_sets) for group in groups] == [
        ("early response", False, "2 h", 2),
        (HOSTILE, False, "12 h", 1),
        ("repressed", True, "4 h", 1),
    ]
    expected = [0, 0, 3, 3, 0, 0, 0, 1, 0, 0, 0, 0]
    np.testing.assert_allclose(responses[groups[0].leader], expected, atol=0.2)


def test_the_picture_leads_to_a_sets_panel(page, data, out):
    assert str(out.parent) not in (out / "report.html").read_text()
    lines = page.locator("#patterns li")
    assert lines.locator("b").all_inner_texts() == TITLES
    assert HOSTILE in lines.nth(2).inner_text()
    expect(page.get_by_alt_text("The patterns")).to_be_in_viewport(ratio=1)
    lines.nth(2).get_by_text("1 set").click()
    panel = page.get_by_label("The chosen set")
    expect(panel.locator("h3")).to_be_in_viewport()
    row = data.uns["sets"].set_index("set").loc[HOSTILE]
    figures = ["30", f"{row['auc']:.2f}", f"{row['enrichment']:.1f}x"]
    assert panel.locator("dd").all_inner_texts()[:3] == figures

    means = data.to_df().loc[genes(40, 70)].mean()
    heights = panel.locator("circle").evaluate_all("all => all.map(dot => dot.cy.baseVal.value)")
    np.testing.assert_allclose(heights, np.polyval(np.polyfit(means, heights, 1), means), atol=0.5)
    panel.get_by_text("Show all 50").click()
    listed = panel.locator(".candidates td:nth-child(2)").all_inner_texts()
    assert listed == data.uns["candidates"].query("set == @HOSTILE")["gene"].tolist()
    assert set(listed[:10]) == set(genes(70, 80))
    command = f"sfl classify data.csv --labels sets.gmt {shlex.quote('--classes=' + HOSTILE)}"
    assert panel.locator("pre").inner_text() == f"{command} -o classified"


def test_sets_stand_under_their_patterns_and_a_search_finds_any(page):
    assert shown_sets(page) == ["early response", "within", "repressed", HOSTILE]
    headings = [text.rsplit(" ", 2)[0] for text in page.locator(".sets .heading").all_inner_texts()]
    assert headings == [*TITLES, "Not found", "Not tested"]
    for typed, found in [("WITHIN", "within"), ("noise 150", "noise_150")]:
        page.get_by_label("Search sets").fill(typed)
        assert shown_sets(page) == [found]
        assert page.inner_text("#sets h3") == found
    assert "Not found" in page.get_by_label("The chosen set").inner_text()
    page.get_by_label("Search sets").fill("noise")
    page.get_by_text("Show more of the other 6").click()
    assert len(shown_sets(page)) == 16


def test_a_gene_leads_to_its_sets_on_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_label("Search genes").fill("G020")
    panel = page.get_by_label("The chosen gene")
    assert panel.locator("h4:has-text('Member of 1 found') + ul a").inner_text() == "early response"
    panel.locator("h4:has-text('Candidate for') + ul a", has_text="within").click()
    expect(page.locator("#sets h3")).to_be_in_viewport()
    link = page.locator(".resembles button").first
    name = link.inner_text()
    link.click()
    expect(panel.locator("h3", has_text=name)).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_downloads_are_the_files(page, out):
    def downloaded(name):
        with page.expect_download() as download:
            page.get_by_label(f"Download {name}").click()
        return download.value.path()

    for name, file in [("sets", "sets.tsv"), ("all candidates", "candidates.tsv")]:
        assert downloaded(name).read_bytes() == (out / file).read_bytes()
    own = read_text_table(downloaded("its candidates")).drop(columns="score")
    assert own.equals(read_text_table(out / "candidates.tsv")[own.columns].head(50))


def test_a_scan_that_finds_nothing_says_so_and_lists_its_sets(visit, tmp_path):
    out = scan_into(tmp_path, {})
    assert (out / "groups.pdf").stat().st_size
    with visit(out / "report.html") as page:
        assert "Of 16 gene sets tested, none stands out" in page.inner_text("#summary")
        assert len(shown_sets(page)) == 10


def test_a_set_that_was_not_found_or_not_tested_says_why(page):
    panel = page.get_by_label("The chosen set")
    page.get_by_label("Search sets").fill("noise_150")
    assert "Not found: its genes are no more alike than others." in panel.inner_text()
    page.get_by_label("Search sets").fill("few")
    assert "Not tested: it has under 10 measured genes." in panel.inner_text()


def test_genes_are_selected_surest_first_and_downloaded(page, data):
    page.get_by_label("Show").select_option(index=2)
    falling = data.obs.query("q_time <= 0.05 and log2_change < 0").sort_values("q_time")
    with page.expect_download() as download:
        page.get_by_label("Download the selected genes").click()
    table = pd.read_csv(download.value.path(), sep="\t", index_col=0)
    assert set(genes(80, 120)) <= set(table.index) == set(falling.index)
    np.testing.assert_allclose(table["q_time"], falling["q_time"], rtol=1e-3)
    assert page.locator(".scanned tbody button").all_inner_texts() == table.index[:15].tolist()
    assert "Changes over time." in page.get_by_label("The chosen gene").inner_text()


def test_the_page_of_a_bare_table_has_genes_and_no_sets(visit, out, tmp_path):
    assert main(["scan", str(out.parent / "data.csv"), "-o", str(tmp_path)]) == 0
    with visit(tmp_path / "report.html") as page:
        page.get_by_label("Search genes").fill("g599")
        assert "Not found to change" in page.get_by_label("The chosen gene").inner_text()
        assert page.locator("#sets").count() == 0


def test_a_pattern_leads_to_its_genes_and_a_set_to_its_drivers_and_its_term(page):
    page.locator("#patterns li").nth(1).get_by_text("40 genes").click()
    assert set(page.locator(".scanned tbody button").all_inner_texts()) < set(genes(80, 120))
    assert f"It follows {TITLES[1]}" in page.get_by_label("The chosen gene").inner_text()
    page.get_by_label("Search sets").fill("early")
    panel = page.get_by_label("The chosen set")
    assert "Of its 30 genes, 30 change on their own, and 30 follow P1" in panel.inner_text()
    assert set(panel.locator(".drivers button").all_inner_texts()) < set(genes(0, 30))
    assert (
        panel.get_by_role("link", name="GO:0000001").get_attribute("href").endswith("/GO:0000001")
    )


def test_samples_are_marked_by_subject_and_their_chart_is_saved(visit, out, tmp_path):
    names = pd.read_csv(out.parent / "data.csv", index_col=0).columns
    sheet = pd.DataFrame({"sample": names, "time": np.repeat(TIMES, 2), "donor": ["<b>", "y"] * 6})
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    words = [out.parent / "data.csv", "--samples", tmp_path / "sheet.csv", "-o", tmp_path / "out"]
    assert main(["scan", *map(str, words)]) == 0
    with visit(tmp_path / "out/report.html") as page:
        panel = page.get_by_label("The chosen gene")
        assert panel.locator(".class").all_inner_texts() == ["<b>", "y"]
        with page.expect_download() as download:
            panel.get_by_text("Save the chart").click()
        dots = ElementTree.parse(download.value.path()).findall(".//{*}circle")
    styles = [dot.get("style") for dot in dots]
    assert styles == styles[:2] * 6
    assert styles[0] != styles[1]


def test_a_declared_column_reaches_the_table_the_page_and_its_download(
    visit, out, tmp_path, monkeypatch
):
    new = gene_columns.Column("luck", "<Luck>", "number", "How lucky it is.", leads=True)
    monkeypatch.setattr(gene_columns, "DECLARED", (*gene_columns.DECLARED, new))

    def with_luck(data, request):
        contrasts = analyse(data, request)
        gene_columns.add_columns(data, {"luck": np.arange(600) + 0.5})
        return contrasts

    monkeypatch.setattr("sfl._pipeline.scan.analyse", with_luck)
    assert main(["scan", str(out.parent / "data.csv"), "-o", str(tmp_path)]) == 0
    written = read_text_table(tmp_path / "genes.tsv")
    assert written.iloc[7, -1] == "7.5"
    with visit(tmp_path / "report.html") as page:
        page.get_by_label("Search genes").fill("g007")
        assert "<Luck>" in page.locator(".scanned thead").inner_text()
        assert "7.5" in page.locator(".scanned tbody").inner_text()
        assert "How lucky it is." in page.get_by_label("The chosen gene").text_content()
        with page.expect_download() as download:
            page.get_by_label("Download the selected genes").click()
    downloaded = read_text_table(download.value.path())
    assert (list(downloaded), downloaded["luck"].tolist()) == (list(written), ["7.5"])


def test_differences_lead_to_their_genes_and_an_absent_protein_shows_as_such(visit, tmp_path):
    names = [f"{c}_{time}h_rep{n}" for c in ("wt", "ko") for time in TIMES for n in (1, 2, 3)]
    rng = np.random.default_rng(0)
    values = rng.uniform(18, 24, (600, 1)) + rng.normal(0, 0.2, (600, 36))
    values[:40, 27:] -= 2
    values[40:80, 18:] += 0.5
    values[80, 18:] = np.nan
    pd.DataFrame(values, genes(0, 600), names).to_csv(tmp_path / "t.csv", index_label="gene")
    (tmp_path / "s.gmt").write_text("\t".join(["late", "", *genes(0, 30)]))
    options = ["--sets", str(tmp_path / "s.gmt"), "--min-lfc", "1.5", "-o", str(tmp_path / "out")]
    assert main(["scan", str(tmp_path / "t.csv"), *options]) == 0
    with visit(tmp_path / "out" / "report.html") as page:
        patterns = page.get_by_label("The patterns of difference")
        expect(patterns).to_contain_text("D1 lower in ko from 8 h on")
        expect(page.locator("#genes select")).to_contain_text("Differ between courses (41)")
        patterns.get_by_role("link").first.click()
        panel = page.get_by_label("The chosen gene")
        expect(panel).to_contain_text("furthest below the reference in ko")
        expect(page.get_by_label("The chosen set")).to_contain_text("furthest below the reference")
        page.get_by_label("Search genes").fill("g080")
        expect(panel.locator(".undetected")).to_have_count(6)
        expect(panel).to_contain_text("A triangle marks")
