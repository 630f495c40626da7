"""The web page, the metrics and the what-if report, in a real browser and under Prometheus's own checker."""

import base64
import contextlib
import json
import re
import urllib.parse
import urllib.request

import pytest
from selenium.webdriver.common.keys import Keys

from browser import Browser, find_program
from sidestep_lab.detour_benchmark import overload
from sidestep_lab.lsps import between
from sidestep_lab.polling import wait_until
from sidestep_lab.processes import ROOT, SIDESTEP, run

MARKUP = ["<img src=x onerror=document.title=1>", "</script><b>b</b><!--", "\"'&amp;{{script}}$1\\"]


@pytest.fixture(scope="module")
def chromium():
    with contextlib.closing(Browser()) as started:
        yield started


@pytest.fixture
def browser(chromium):
    yield chromium
    errors = chromium.errors()
    chromium.driver.get("about:blank")
    assert errors == []


def open_page(browser, lab):
    """By the address without its last slash. A browser that has logged in once remembers it."""
    rest = lab.controller.rest
    if rest.credentials:
        login = ":".join(urllib.parse.quote(part, safe="") for part in rest.credentials)
        browser.driver.get(rest.url.replace("//", f"//{login}@") + "/onos/sidestep/")
        browser.wait_for_text("body", "all connected")
    browser.driver.get(f"{rest.url}/onos/sidestep")
    browser.wait_for_text("body", "all connected")
    browser.wait_for_count("#map .node", len(lab.topology.nodes))


def scrape(lab):
    rest = lab.controller.rest
    request = urllib.request.Request(f"{rest.url}/onos/sidestep/metrics")
    if rest.credentials:
        request.add_header("Authorization", "Basic " + base64.b64encode(":".join(rest.credentials).encode()).decode())
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30) as response:
        assert response.headers["Content-Type"].replace(" ", "").startswith("text/plain;version=0.0.4")
        return response.read().decode()


def samples(text):
    return {series: float(value) for series, value in re.findall(r"^sidestep_(.*) (\S+)$", text, re.MULTILINE)}


@pytest.mark.topology("triangle")
def test_the_page_shows_a_cut_and_then_adds_and_removes_an_lsp(lab, browser):
    first, second, _ = lab.network.hosts
    link = lab.topology.link("s1-s2")
    open_page(browser, lab)
    assert browser.texts(".canvas .mark") == []

    browser.find("#event-filter").send_keys("link-down")
    earlier = len(browser.texts("#events li"))
    with lab.network.without(link):
        browser.wait_for_count(".link.down[data-link='s1-s2']", 1)
        browser.wait_for_count(".canvas .mark.unprotected", 2)
        browser.wait_for_count("#events li", earlier + 1)
        browser.wait_for_text("#events li:first-child", "link s1-s2 is down: ")
    browser.wait_for_count(".canvas .mark", 0)
    lab.converge()

    browser.find("#lsp-open").send_keys(Keys.ENTER)
    browser.fill("#lsp-form", name="vidéo", to=second.ipv4, **{"from": first.ipv4}, bandwidth="1G" + Keys.ENTER)
    browser.wait_for_text("#lsp-outcome .bad", "LSP 'vidéo' is refused")
    assert lab.lsps.all() == []
    browser.fill("#lsp-form", bandwidth="2M" + Keys.ENTER)
    browser.wait_for_text("#lsps", "vidéo", "protected", "2 Mb/s")
    browser.wait_for_text("#details", "Primary s1 → s2", "Backup s1 → s3 → s2")
    assert len(browser.texts(".way")) == 2
    assert lab.lsps.show("vidéo")["bandwidth"] == 2e6

    browser.find("[data-remove]").click()
    browser.driver.switch_to.alert.accept()
    browser.wait_for_text("#lsps", "There are no LSPs.")
    assert lab.lsps.all() == []


@pytest.mark.topology("triangle")
def test_the_page_and_the_metrics_show_a_detour_and_the_page_previews_a_failure(lab, browser):
    first, second, third = lab.network.hosts
    lab.lsps.add(between("voice", third, first, bandwidth="1M"))
    open_page(browser, lab)
    with overload(lab):
        browser.choose("#from", first.mac)
        browser.choose("#to", second.mac)
        browser.wait_for_text("#details", "Primary s1 → s2", "for some flowss1 → s3 → s2", "if s1-s2 fails")
        browser.wait_for_count("[data-link='s1-s2'] .mark.detouring", 1)
        wait_until("the detour to be counted", lambda: not samples(scrape(lab)).get(
            'detour_bytes_per_second{link="s1-s2",from="s1"}'))
        text = scrape(lab)

        browser.choose("#link", "s1-s2")
        browser.wait_for_text("#details", "If it fails", "overloads", "s3 → s2")
        browser.find("[data-preview]").click()
        browser.wait_for_text("#caption", "s1-s2 fails")
        assert len(browser.texts(".link.down")) == 1
        assert lab.status()["links"]["down"] == 0

    unpacked = ROOT / ".tools" / "promtool"
    run(str(unpacked) if unpacked.exists() else find_program("promtool"), "check", "metrics", stdin=text)
    found = samples(text)
    assert found['routes{state="protected"}'] == 6
    assert found['link_capacity_bytes_per_second{link="s1-s2",from="s1",to="s2"}'] == 1.25e6
    assert found['link_carried_bytes_per_second{link="s1-s2",from="s1",to="s2"}'] > 0
    assert found['lsp_state{lsp="voice",state="protected"}'] == 1
    for timed in ('reaction_seconds_sum{cause="lsp"}', 'reaction_seconds_sum{cause="congestion"}',
                  "convergence_seconds_sum"):
        assert found[timed] > 0, timed


@pytest.mark.embedded_only
@pytest.mark.topology("triangle")
def test_the_page_says_when_it_is_not_live(lab, browser):
    open_page(browser, lab)
    with browser.offline():
        browser.wait_for_text("#outage", "Not live: the controller cannot be reached")
        assert browser.texts("#state") == ["no answer"]
    browser.wait_for_count("#outage *", 0)


@pytest.mark.embedded_only
def test_a_report_stands_alone_and_names_stay_text(browser, tmp_path):
    names = [*MARKUP, "leaf"]
    links = [(0, 1), (1, 2), (2, 0), (2, 3)]
    topology = tmp_path / "<i>net.json"
    topology.write_text(json.dumps({
        "nodes": [{"id": name} for name in names],
        "links": [{"id": f"<u>{a}{b}", "source": names[a], "target": names[b], "capacity": 1e7} for a, b in links],
    }))
    report = tmp_path / "report.html"
    run(SIDESTEP, "whatif", str(topology), "--uniform-demand", "1M", "--report", str(report))

    browser.driver.get(report.as_uri())
    browser.wait_for_text("#details", "If <u>23 fails", "6 demands lost, 6 Mb/s in all")
    assert sorted(browser.texts(".node title")) == sorted(names)
    assert browser.driver.title == "What if: <i>net.json"
    assert browser.texts("body img, body b, body i, body u") == []
    assert browser.driver.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.texts("#schemes button") == ["sbr", "balanced"]
    assert len(browser.texts("#failures button")) == 1 + len(links)
    assert len(browser.texts(".link.down")) == 1
    browser.find("[data-state='0']").click()
    assert (len(browser.texts(".link.down")), len(browser.texts(".canvas .mark.unprotected"))) == (0, 1)
