"""The workbench as a technician meets it, in Chromium. All the data is synthetic."""

import socket
import time
from contextlib import closing

import pytest

from caudal_host.app.demo import demonstration
from caudal_host.app.parts import Page
from caudal_host.app.virtual_rack import VirtualRack
from caudal_host.examples import FOLDER
from tests.host.app.benches import serving, wait_until, workbench
from tests.host.app.browsing import CHROMIUM, check, chromium, fill, press, see, window

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not CHROMIUM.exists(), reason="Debian's chromium is not installed"),
]


@pytest.fixture(autouse=True)
def _the_server_too_stays_on_this_machine(monkeypatch):
    hosts, connect = set(), socket.socket.connect

    def watched(connection, address):
        hosts.add(address[0])
        assert address[0] == "127.0.0.1"
        return connect(connection, address)

    monkeypatch.setattr(socket.socket, "connect", watched)
    yield
    assert hosts == {"127.0.0.1"}


def set_up(page):
    press(page, "Set up")
    see(page, "A first product")
    rig = {"master.serial": "MM-01", "master.k_factor": "100", "master.temperature.r0_ohm": "100"}
    fill(page, rig | {"meter.serial": "ARM-07", "meter.k_factor": "10", "meter.factor": "1,0010"})
    page.reload()  # which loses nothing that was typed
    fill(page, {"product_name": "GOA", "products.product.commodity": "refined"})
    press(page, "Save and go on")
    see(page, "Missing")
    check(page)
    page.keyboard.type("840\n")  # the refused field has the focus
    press(page, "Fit its history")
    heading, *runs = (FOLDER / "history.csv").read_bytes().splitlines(keepends=True)[1:]
    sheet = heading + b"".join(run for run in runs if b"MM-01,GOA" in run)
    upload = {"name": "history.csv", "mimeType": "text/csv", "buffer": sheet}
    page.get_by_label("Its calibration history").set_input_files(upload)
    see(page, "Apply this fit")
    check(page)
    press(page, "Apply this fit")
    press(page, "Send the settings")
    see(page, "What would change")
    check(page)
    press(page, "Send to the rig")
    see(page, "The rig is ready")


def prove_with_the_cable_pulled(page, bench):
    press(page, "Prove a meter")
    fill(page, {"density": "831.5", "sample": "27", "instrument": "digital", "flows": "2"})
    fill(page, {"runs": "3", "volume_l": "400", "technician": "Technician A"})
    check(page)
    page.get_by_role("button", name="Start the proving").dblclick()
    page.locator(".chart .outside").first.wait_for()
    bench.cable.is_plugged = False
    see(page, "The proving goes on in the rig")
    check(page)
    page.reload()
    see(page, "The rig is not answering")
    second_tab = page.context.new_page()
    page.close()
    second_tab.goto("/prove")
    assert bench.sight.is_proving
    bench.cable.is_plugged = True
    see(second_tab, "Factors to key in")
    check(second_tab)
    return second_tab


def certify(page):
    press(page, "Certificate")
    see(page, "It can only be a draft")
    check(page)
    press(page, "Laboratory")
    fill(
        page, {f"laboratory.{key}": f"Sample {key}" for key in ("name", "address", "authorised_by")}
    )
    press(page, "Save")
    see(page, "Saved in")
    press(page, "Standards")
    fill(page, {"standards.0.certificate": "SAMPLE-1", "standards.0.uncertainty_pct": "0.04"})
    press(page, "Save")
    press(page, "Make a key, to sign it with")
    fill(page, {"password": "año 2026", "password_again": "año 2026"})
    press(page, "Make the key")
    see(page, "The key is made")
    fill(page, {"customer": "Sample terminal", "contact": "a@example.org", "place": "Rack 1"})
    fill(page, {"password": "wrong"})
    press(page, "Issue the certificate")
    see(page, "password is wrong")
    page.locator("[name=password]:focus").wait_for()  # which comes a frame after the text
    page.keyboard.type("año 2026\n")
    see(page, "is issued and signed")
    check(page)
    with page.expect_download() as download:
        press(page, "Open the PDF")
    return download.value


def test_from_an_empty_folder_to_a_signed_certificate(caudal, tmp_path):
    folder = tmp_path / "work"
    with (
        closing(VirtualRack(None, speed=12)) as rack,
        workbench(folder, rack) as bench,
        chromium() as browser,
        window(browser, bench.url) as first_tab,
    ):
        set_up(first_tab)
        line = rack.terminal.line
        wait_until(lambda: line.settings["meter"]["factor"])
        line.meters["ARM-07"].set_error(0.6)
        page = prove_with_the_cable_pulled(first_tab, bench)
        assert page.locator(".verdict .mark").all_inner_texts() == ["Fail"]
        line.meters["ARM-07"].key_in("GOA", bench.sight.progress["proposal"])
        press(page, "Prove as left")
        see(page, "As left, proving 2")
        assert page.locator(".verdict .mark").all_inner_texts() == ["Fail", "Pass"]
        certify(page).save_as(tmp_path / "certificate.pdf")
        found, left = bench.sight.last.records
        assert bench.sight.rig["records"] == 2

    assert [run["void"] for run in found["runs"]] == [None] * 6
    assert found["product"]["observed"]["density_kg_m3"] == "831.5"
    assert left["follows"] == 1
    verified = caudal("verify", tmp_path / "certificate.pdf", "--trust", folder / "signing-key.cer")
    assert verified.status == 0, verified.out
    assert caudal("verify", folder / "records").status == 0
    assert caudal("check", folder / "rig.toml").status == 0


def test_the_other_screens_of_the_demonstration_in_spanish():
    with (
        demonstration("es") as bench,
        serving(bench) as url,
        chromium() as browser,
        window(browser, url) as page,
    ):
        flow = page.locator(".figures dd").last
        before = flow.inner_text()
        wait_until(lambda: flow.inner_text() != before)
        assert "," in before
        check(page)
        page.goto("/meters")
        page.get_by_role("link", name="ARM-04").wait_for()
        check(page)
        page.goto("/meters?meter=ARM-04")
        check(page)
        page.goto("/water")
        page.get_by_label("Las corridas").set_input_files(FOLDER / "water_runs.csv")
        page.locator("figure").first.wait_for()
        check(page)
        page.goto("/orifice")
        fill(page, {"taps": "flange", "pipe_mm": "102,26", "bore_mm": "50", "dp_kpa": "25"})
        fill(page, {"density_kg_m3": "998,2", "viscosity_pa_s": "0,001"})
        page.keyboard.press("Enter")
        page.locator("figure").wait_for()
        check(page)
        page.goto("/setup?part=meter")
        check(page)


def test_news_from_the_rig_does_not_cancel_a_page_that_is_slow_to_come(bench, monkeypatch):
    def slow_page(_bench, _query):
        time.sleep(2.5)
        bench.asked_language = "es"  # which, like a proving's end, renews every open page
        time.sleep(1.5)
        return Page("At last", [])

    monkeypatch.setattr("caudal_host.app.screens.water.page", slow_page)
    with chromium() as browser, window(browser, bench.url + "&language=en") as page:
        page.goto("/orifice")
        with page.expect_navigation():
            page.get_by_role("link", name="Water").click()
        assert page.inner_text("h1") == "At last"
