"""The report, in headless Chromium."""

import re
import shutil
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import pandas as pd
import pyogrio
import pytest
from playwright.sync_api import expect, sync_playwright

import cfb_swell
from pipeline.places import describe_positions, find_place, places
from tests.support import needs, nora3

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    path = needs(
        shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome"), "Chromium"
    )
    expect.set_options(timeout=30_000)  # for a busy machine
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@contextmanager
def report(browser, folder, width=1280):
    """It must give no console error, and ask for nothing but its own files."""
    page = browser.new_context(viewport={"width": width, "height": 950}, offline=True).new_page()
    problems = []
    page.on("console", lambda message: message.type in ("error", "warning") and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error))
    page.on(
        "request", lambda request: request.url.startswith(folder.as_uri()) or problems.append(request.url)
    )
    page.goto((folder / "report/index.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    yield page
    page.close()
    assert problems == []


def cells(page, table):
    return page.eval_on_selector_all(
        f"#{table} tr", "rows => rows.slice(1).map(r => [...r.cells].map(c => c.textContent))"
    )


def cut_off(page):
    """Each text of a plot that runs past the plot's edge."""
    return page.evaluate(
        """[...document.querySelectorAll(".js-plotly-plot")].flatMap(plot => {
            const frame = plot.getBoundingClientRect();
            return [...plot.querySelectorAll("text")].filter(text => {
                const box = text.getBoundingClientRect();
                const over = [frame.left - box.left, box.right - frame.right];
                over.push(frame.top - box.top, box.bottom - frame.bottom);
                return box.width && getComputedStyle(text).opacity > 0 && Math.max(...over) > 2;
            }).map(text => `${plot.id}: ${text.textContent}`);
        })"""
    )


def search(page, text):
    page.fill("#site", text)
    page.press("#site", "Enter")


def test_a_click_on_a_node_shows_the_numbers_of_its_csv_files(browser, national):
    node = pd.read_csv(national / "nodes.csv").iloc[190]
    with report(browser, national) as page:
        expect(page.locator(".banner")).to_contain_text("DEMONSTRATION")
        x, y = page.evaluate(
            """([lon, lat]) => {
                const { xaxis, yaxis } = byId("map")._fullLayout, box = byId("map").getBoundingClientRect();
                return [box.x + xaxis._offset + xaxis.d2p(lon), box.y + yaxis._offset + yaxis.d2p(lat)];
            }""",
            [node["lon"], node["lat"]],
        )
        page.mouse.move(x, y)
        page.wait_for_selector("#map .hovertext")
        page.mouse.click(x, y)
        expect(page.locator("#node-title")).to_contain_text(node["node_id"])

        links = page.eval_on_selector_all("#node-files a", "links => links.map(link => link.href)")
        design, heights, confidence, periods = (
            [
                line.split(",")[:-1]
                for line in Path(url2pathname(urlparse(link).path)).read_text().splitlines()[1:]
            ]
            for link in links
        )
        expected = [
            [row[0], *(h if h == "N/A" else f"{h} ± {c}" for h, c in zip(row[1:], widths[1:], strict=True))]
            for row, widths in zip(heights, confidence, strict=True)
        ]
        assert cells(page, "heights") == expected
        seas = pd.read_csv(national / "sea_states.csv").query(
            "node_id == @node.node_id and return_period == 100 and component == 'swell' and case == 'highest'"
        )
        answer = [[row[2], row[4], 0, row[8]] for row in design if row[1] == "100"]
        for row, period in zip(answer, seas["period"], strict=True):
            row[2] = period
        for shown, stored in zip(cells(page, "answer"), answer, strict=True):
            shown, stored = (pd.to_numeric(row, errors="coerce") for row in (shown[1:], stored))
            np.testing.assert_allclose(shown, stored, atol=0.051, equal_nan=True)
            np.testing.assert_array_equal(shown[0], stored[0])
        box = page.locator("#sea-states").bounding_box()
        assert box["y"] + box["height"] < 600, "the answer is on the first screen"
        expect(page.locator("#shelter")).to_contain_text("Land may shelter your site")
        expect(page.locator("#map .colorbar")).to_contain_text("100-year design height, ALL (m)")
        assert cut_off(page) == []
        assert [row[1] for row in cells(page, "periods")] == [row[2] for row in periods]
        for comment in pd.read_csv(national / "comments.csv").query("node_id == @node.node_id")["comment"]:
            expect(page.locator("#node-cautions")).to_contain_text(comment)
        assert page.evaluate("byId('curve').data[3].y") == [float(row[-1]) for row in heights]
        for plot in ("curve", "qq", "pp", "rose", "profile"):
            assert page.locator(f"#{plot} .point").count() > 3, plot

        page.select_option("#sector", label="SW")
        page.select_option("#stretch", label="Main: North East")
        page.select_option("#colouring", "flags")
        expect(page.locator("#profile-title")).to_have_text("Main: North East, sector SW")
        kms = pd.read_csv(national / "nodes.csv").query("region == 'North East'")["chain_km"]
        assert page.evaluate("byId('profile').data[0].x") == kms.tolist()


def test_a_search_finds_the_node_that_query_does(browser, national, tmp_path):
    with report(browser, national) as page:
        for text, where in (
            ("NX 97 18", {"gridref": "NX 97 18"}),
            ("hu475413", {"gridref": "HU 475 413"}),
            ("622000, 342400", {"easting": 622000, "northing": 342400}),
            ("50.83N 4.55W", {"lon": -4.55, "lat": 50.83}),
        ):
            site = cfb_swell.query(national, **where).sites.iloc[0]
            position = page.evaluate("text => findByName(text) ?? parseSite(text)", text)
            assert position == pytest.approx([site["site_lon"], site["site_lat"]], abs=0.001)
        search(page, text)
        expect(page.locator("#node-title")).to_contain_text(site["node_id"])
        expect(page.locator("#found")).to_contain_text(f"{site['node_id']} serves this site")
        km = page.locator("#site-line").text_content().split("), ")[1].split()[0]
        assert float(km) == pytest.approx(site["distance_km"], abs=0.11)
        assert np.ptp(page.evaluate("byId('map')._fullLayout.yaxis.range")) < 2, "zoomed to the site"
        nodes = pd.read_csv(national / "nodes.csv")
        main, shetland = (
            nodes[nodes["chain"] == chain].set_index("node_id") for chain in ("Main", "Shetland")
        )
        for text, node_id in (
            (main.index[40].lower(), main.index[40]),
            ("1,234.5 km", (main["chain_km"] - 1234.5).abs().idxmin()),
            ("shetland km 100", (shetland["chain_km"] - 100).abs().idxmin()),
        ):
            assert page.evaluate("text => DATA.nodes[findByName(text).index].node_id", text) == node_id
        search(page, text)
        expect(page.locator("#node-title")).to_contain_text(node_id)
        end = pyogrio.read_dataframe(national / "CFB_Swell_Chainages.shp")["LENGTH_KM"][0]
        assert page.evaluate(f"findByName('Main {end - 1:.1f}').index") == 0, "a loop ends where it starts"
        for text, message in (
            ("R999C999", "no node R999C999"),
            ("Shetland 9000", "runs from 0 to"),
            ("Orkney km 5", "The chains are Main"),
            ("54.5, -3.6", "Longitude comes first"),
            ("Dover 12", "Type longitude"),
            ("TG 123", "digits"),
        ):
            search(page, text)
            expect(page.locator("#found")).to_contain_text(message)

        rng = np.random.default_rng(1)
        sites = pd.read_csv(national / "nodes.csv")[["lon", "lat"]]
        sites += rng.normal(0, [0.5, 0.25], sites.shape)
        sites.to_csv(tmp_path / "sites.csv", index=False)
        script = (
            "async sites => { const sea = await loadSeaMap(); return sites.map(s => "
            "DATA.nodes[findNode(sea, s).best.index].node_id); }"
        )
        found = page.evaluate(script, sites.to_numpy().tolist())
        assert found == cfb_swell.query(national, sites=tmp_path / "sites.csv").sites["node_id"].tolist()


def test_the_report_and_query_agree_on_what_governs_round_the_coast(browser, national, coastal_sites):
    answers = cfb_swell.query(national, sites=coastal_sites)
    script = """async sites => {
        const [sea, shores] = [await loadSeaMap(), await loadShores()];
        return sites.map(site => {
            const node = DATA.nodes[findNode(sea, site).best.index], openKm = viewFrom(shores, site);
            const { governs, exposure, directions } = seaAt(node, state.period, { openKm });
            return [DATA.sectors[governs], exposure.join(), wayRound(openKm, directions[governs])];
        });
    }"""
    with report(browser, national) as page:
        found = page.evaluate(script, answers.sites[["site_lon", "site_lat"]].to_numpy().tolist())
        sectors, exposure, _ = map(list, zip(*found, strict=True))
        assert (answers.governing["sector"] == sectors).sum() >= 97
        assert (answers.by_sector().groupby("site_row")["exposure"].agg(",".join) == exposure).sum() >= 95
        assert answers.governing["sector"].nunique() > 4

        search(page, "-3.464, 50.58")
        dawlish = cfb_swell.query(national, lon=-3.464, lat=50.58)
        height = dawlish.governing["design_height"][0]
        expect(page.locator("#headline")).to_contain_text(f"is {height:.1f} m from S (205°)")
        expect(page.locator("#answer-cautions")).to_contain_text("does not govern, because the site is shel")
        (clear,) = re.findall(r"The nearest clear bearing is \d+°", " ".join(dawlish.sites["notes"][0]))
        expect(page.locator("#answer-cautions")).to_contain_text(clear)


def test_the_headline_and_the_sea_states_are_those_of_query(browser, national):
    with report(browser, national) as page:
        for town in ("Bude", "Dawlish", "Cromer", "Whitehaven"):
            view = cfb_swell.query(national, place=town).view()
            search(page, town)
            expect(page.locator("#site-line")).to_contain_text(town)
            assert page.text_content("#headline") == view.headline.replace(f"{town}, England: the", "The")
            for shown, row in zip(cells(page, "sea-states"), view.tables[0].rows, strict=True):
                sea, case, sector, height, period, direction, upper = row
                assert shown[:5] == [f"{sea.lower()}, {case}", sector, height, f"{period} (Tz)", direction]
                assert float(shown[5] or 0) == pytest.approx(float(upper or 0), abs=0.056)


def test_a_place_is_found_asked_about_or_suggested_as_in_python(browser, national):
    rng = np.random.default_rng(28)
    names = rng.choice([place.name for place in places()], 80).tolist()
    typed = [place.label for place in places()] + [place.name.upper() for place in places()]
    typed += [name[:cut] + name[cut + 1 :] for name in names for cut in [rng.integers(len(name))]]
    typed += ["Yarmouth", "saint ives", "Hythe nr Dover", "Bangor, France", "Dún Laoghaire", "Norfolk", "?"]

    def in_python(text):
        try:
            place = find_place(text)
        except cfb_swell.GeographyError as error:
            return re.findall(r'"([^"]+)"', str(error).removeprefix(repr(text)))
        return [place.label, *re.findall(r'"([^"]+)"', place.note())]

    script = "texts => texts.map(findPlaces).map(r => [...r.found, ...r.others].map(place => place.label))"
    with report(browser, national) as page:
        assert page.evaluate(script, typed) == [in_python(text) for text in typed]

        search(page, "Bangor")
        expect(page.locator("#found")).to_contain_text("could be 2 places")
        page.click("#found button:text-is('Bangor, Wales')")
        site = cfb_swell.query(national, place="Bangor, Wales").sites.iloc[0]
        expect(page.locator("#found")).to_contain_text(
            "The position used is the centre of Bangor, Wales (GeoNames)"
        )
        expect(page.locator("#node-title")).to_contain_text(site["node_id"])
        expect(page.locator("#node-title")).to_contain_text(describe_positions(site["lon"], site["lat"])[0])
        search(page, "Cromr")
        expect(page.locator("#found")).to_contain_text("is not in the list")
        expect(page.locator("#node-title")).to_contain_text(site["node_id"])
        page.click("#found button:text-is('Cromer, England')")
        expect(page.locator("#map .textpoint", has_text="Cromer")).to_be_visible()
        page.click("#whole")
        expect(page.locator("#map .textpoint", has_text="Aberdeen")).to_be_visible()
        expect(page.locator(".credit")).to_contain_text("GeoNames")


def test_it_fits_a_phone_and_prints(browser, national):
    with report(browser, national, width=375) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert cells(page, "answer")[0][0] == "ALL"
        for table in ("design", "heights", "bounds"):
            expect(page.locator(f"#{table} th").nth(1)).to_have_text("ALL")
        assert page.evaluate("byId('answer').scrollWidth <= byId('answer').clientWidth")
        assert cut_off(page) == []
        search(page, "SX 965 766")
        expect(page.locator("#site-line")).to_contain_text("SX 965 766")
        assert 2 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 6
        page.emulate_media(media="print")
        expect(page.locator("#site-line")).to_be_visible()
        expect(page.get_by_text(f"{date.today():%B %Y}")).to_be_visible()


def test_corrected_levels_are_shown_and_users_text_is_never_run(browser, island):
    name = "<img src=x onerror=alert(1)></script>&"
    table = nora3()[: 3 * 8766 : 3].assign(lon=-30.85, lat=0)
    table.to_csv(island.parent / "point.csv", index=False)
    settings = {
        "hindcast.files": island.parent / "point.csv",
        "hindcast.name": name,
        "chainages.0.name": name,
    }
    for number in (1, 2, 3):
        table.assign(total_height=table["total_height"] * (1 + number / 10), lat=number * 0.03).to_csv(
            island.parent / f"{number}.csv", index=False
        )
    settings["buoys"] = {"calibrate": True, "validate": False, "apply_to_component": True}
    settings["buoys.stations"] = [
        {"files": island.parent / f"{n}.csv", "name": f"{name}{n}"} for n in (1, 2, 3)
    ]
    with report(browser, cfb_swell.build(island, settings=settings)) as page:
        raw, corrected = (float(cells(page, name)[7][-1].split()[0]) for name in ("heights", "corrected"))
        assert corrected == pytest.approx(1.2 * raw, rel=0.02)
        for place in ("h1", "#node-title", "#node-facts", "#profile-title"):
            expect(page.locator(place)).to_contain_text(name)
        assert page.locator("img, .banner, .credit").count() == 0
        page.select_option("#node", index=0)
        expect(page.locator("#answer-cautions")).to_contain_text("No hindcast point")
        assert {cell for row in cells(page, "heights") for cell in row[1:]} == {"N/A"}
