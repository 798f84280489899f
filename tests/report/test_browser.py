"""report.html in headless Chromium."""

import shutil
from contextlib import contextmanager

import anndata
import numpy as np
import pytest
from playwright.sync_api import sync_playwright
from support import table

from sfl._cli import main
from sfl._config.settings import dataset_settings, load_config
from sfl._paper.smooth import smoothed_curves
from sfl._report.page import Results, write_report
from sfl._storing.curves import read_curves

pytestmark = pytest.mark.xdist_group("browser")
CLASSES = ("<script>alert(1)</script>", "$x_1", r"_$\bad{$")
GENE = "</script><img src=x onerror=alert(1)>{{7*7}}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    frame = table(CLASSES)
    frame.loc[3, ["gene", "8h"]] = GENE, np.nan
    frame.loc[4, "label"] = CLASSES[0]
    frame.to_csv(folder / "data.csv", index=False)
    assert main(["classify", str(folder / "data.csv"), "-o", str(folder), "--no-compare"]) == 0
    return folder


@pytest.fixture(scope="module")
def visit(needs):
    program = shutil.which("chromium") or shutil.which("google-chrome")
    needs(program, "needs chromium on PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

    @contextmanager
    def visit(path):
        page, events = browser.new_page(), []
        for kind in ("console", "pageerror", "dialog"):
            page.on(kind, lambda event: events.append(event))
        page.on("request", lambda request: events.append(request.url))
        page.goto(path.as_uri())
        yield page
        assert [event for event in events if not str(event).startswith("data:")] == [path.as_uri()]

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        yield visit


@pytest.fixture
def page(visit, folder):
    with visit(folder / "report.html") as page:
        yield page


def column(page, place):
    return page.locator(f".genes tbody td:nth-child({place})").all_inner_texts()


def test_choosing_a_gene_shows_its_data_with_names_as_typed(page, folder):
    page.get_by_label("Search").fill("ONERROR")
    assert column(page, 1) == [GENE]
    page.locator(".genes tbody button").click()
    assert page.inner_text(".detail h3") == GENE

    data = read_curves(folder / "curves.h5ad")
    shares = page.locator(".shares span").all_inner_texts()
    assert shares[::2] == list(data.obs["label"].cat.categories)
    assert set(shares[::2]) == set(CLASSES)
    shown = [float(text[:-1]) / 100 for text in shares[1::2]]
    np.testing.assert_allclose(shown, data.obsm["probabilities"][3], atol=6e-4)
    heights = page.locator("circle").evaluate_all("all => all.map(dot => dot.cy.baseVal.value)")
    scale = np.polyfit(data.X[3][~np.isnan(data.X[3])], heights, 1)
    line = [float(point.split()[1]) for point in page.get_attribute(".detail path", "d").split("L")]
    np.testing.assert_allclose(line, np.polyval(scale, smoothed_curves(data, 3, 120)[1]), atol=0.1)


def test_sort_filter_and_page(page, folder):
    calls = read_curves(folder / "curves.h5ad").obs["call"]
    page.get_by_role("combobox").select_option(label="$x_1")
    assert set(column(page, 4)) == {"$x_1"}
    assert page.inner_text("[role=status]").endswith(f"of {(calls == '$x_1').sum()}")
    page.get_by_role("combobox").select_option(label="All genes")
    for _ in range(2):
        page.get_by_role("button", name="Gene").click()
    page.get_by_role("button", name="Next").click()
    assert column(page, 1)[0] == "g104"
    page.get_by_label("Prediction differs").check()
    assert "g004" in column(page, 1)
    page.get_by_label("Search").fill("nothing")
    assert page.inner_text("[role=status]") == "No gene matches"


def test_works_by_keyboard(page):
    while page.evaluate("document.activeElement.type") != "search":
        page.keyboard.press("Tab")
    page.keyboard.type("g077\n")
    assert page.inner_text(".detail h3") == "g077"
    page.keyboard.press("Backspace")
    while not page.evaluate("!!document.activeElement.closest('tbody')"):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.inner_text(".detail h3") == column(page, 1)[0]


def test_fits_a_phone_and_prints_without_controls(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 6
    page.emulate_media(media="print")
    assert not page.is_visible("nav")


def test_sixty_thousand_genes_are_all_there_a_page_at_a_time(visit, folder):
    data = read_curves(folder / "curves.h5ad")
    large = anndata.concat([data] * 500, index_unique="-", merge="first", uns_merge="first")
    settings = dataset_settings(load_config(), "") | {"experiments": []}
    write_report(folder / "large.html", [Results(large, folder, settings)])
    with visit(folder / "large.html") as page:
        assert page.inner_text("[role=status]") == "1 to 15 of 60,000"
        page.get_by_label("Search").fill("g119-499")
        assert column(page, 1) == ["g119-499"]
