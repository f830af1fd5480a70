"""Who may use the workbench, and what it may touch. Every request goes to the test's own server."""

import asyncio
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from caudal_host.app.folder import WorkingFolder
from caudal_host.app.guard import MOST_REQUEST_BYTES, Guard
from caudal_host.app.screens import SCREENS
from caudal_host.app.serving import Server
from caudal_host.words.errors import InputError
from tests.host.app.benches import workbench

MAY_LINK = sys.platform != "win32"  # there, making a link takes a privilege


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    """Gives the status of one request, which is a welcome one but for what is named."""
    with workbench(tmp_path_factory.mktemp("guarded")) as bench:
        url = urlsplit(bench.url)
        cookie = f"caudal-{url.port}={url.query.removeprefix('token=')}"

        def ask(method="GET", path="/rig", body=None, **headers):
            usual = {"host": url.netloc, "cookie": cookie, "origin": f"http://{url.netloc}"}
            given = usual | {name.replace("_", "-"): value for name, value in headers.items()}
            connection = HTTPConnection(url.hostname, url.port, timeout=30)
            connection.request(method, path, body, {k: v for k, v in given.items() if v})
            ask.reply = connection.getresponse()
            connection.close()
            return ask.reply.status

        ask.url, ask.folder = url, bench.folder.root
        yield ask


def test_it_listens_on_loopback_alone(bench):
    with Server(bench)._listener as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/live/rig", "/static/workbench.js", "/setup"])
def test_nothing_is_served_without_the_token(ask, path):
    assert ask(path=path) == 200
    assert ask(path=path, cookie=None) == 403
    assert ask(path=f"{path}?token=wrong%C3%B1", cookie=f"caudal-{ask.url.port}=") == 403
    assert "set-cookie" not in ask.reply.headers


def test_the_address_with_the_token_leaves_a_cookie_that_no_script_or_other_site_gets(ask):
    assert ask(path=f"/?{ask.url.query}", cookie=None, origin=None) == 200
    assert "HttpOnly; SameSite=Strict" in ask.reply.headers["set-cookie"]
    assert "default-src 'none'; script-src 'self'" in ask.reply.headers["content-security-policy"]


def test_another_name_for_this_computer_is_refused_even_with_the_token(ask):
    name = f"rebound.invalid:{ask.url.port}"
    assert ask(path=f"/?{ask.url.query}", host=name, origin=f"http://{name}") == 403
    assert ask(host=f"localhost:{ask.url.port}", origin=None) == 200


@pytest.mark.parametrize("origin", [None, "null", "http://other.invalid", "http://127.0.0.1:1"])
def test_a_form_is_taken_only_from_its_own_pages(ask, origin):
    form = {"body": "action=search&ticket=1", "content_type": "application/x-www-form-urlencoded"}
    assert ask("POST", origin=origin, **form) == 403
    assert ask("POST", **form) == 303


def test_another_local_page_cannot_borrow_the_cookie(ask):
    assert ask(origin=None, sec_fetch_site="same-site") == 403
    assert ask(origin=None, sec_fetch_site="same-origin") == 200


def test_no_socket_is_opened(ask):
    upgrade = {"connection": "Upgrade", "upgrade": "websocket", "sec_websocket_version": "13"}
    assert ask(origin="http://other.invalid", **upgrade) == 403
    assert ask(**upgrade) != 101
    sent = []

    async def send(message):
        sent.append(message["type"])

    asyncio.run(Guard(None, 1, "token")({"type": "websocket"}, None, send))
    assert sent == ["websocket.close"]


def test_an_upload_is_refused_by_its_length_before_it_is_read(ask):
    assert ask("POST", content_length=str(MOST_REQUEST_BYTES + 1)) == 413
    assert ask("POST", transfer_encoding="chunked") == 411


def test_only_reports_are_served_from_the_folder(ask, tmp_path):
    (ask.folder / "reports").mkdir()
    for path in ("reports/a.pdf", "reports/key.p12", "private.pdf"):
        (ask.folder / path).write_bytes(b"content")
    (tmp_path / "outside.pdf").write_bytes(b"content")
    if MAY_LINK:
        (ask.folder / "reports/link.pdf").symlink_to(tmp_path / "outside.pdf")
    assert ask(path="/reports/a.pdf") == 200
    for name in ("key.p12", "..%2Fprivate.pdf", "../private.pdf", "link.pdf", "%00.pdf"):
        assert ask(path=f"/reports/{name}") == 404, name


@pytest.mark.parametrize("name", ["../../a.csv", "..\\..\\a.csv", "/tmp/a.csv", "..", "CON.csv"])
def test_a_dropped_sheet_stays_in_its_folder_whatever_its_name(tmp_path, name):
    path = WorkingFolder(tmp_path / "work").keep_sheet(name, b"1")
    assert [each for each in tmp_path.rglob("*") if each.is_file()] == [path]
    assert path.parent == tmp_path / "work/sheets"
    assert path.stem.lower() != "con"


def test_a_sheet_never_replaces_another(tmp_path):
    folder = WorkingFolder(tmp_path)
    names = [folder.keep_sheet("año 2026.csv", each).name for each in (b"1", b"2", b"1")]
    assert names == ["año-2026.csv", "año-2026-2.csv", "año-2026.csv"]


def test_no_path_leads_out_of_the_folder(tmp_path):
    (tmp_path / "work").mkdir()
    names = ["..", "a/../../b", str(tmp_path)]
    if MAY_LINK:
        (tmp_path / "work/link").symlink_to(tmp_path)
        names.append("link/b")
    for name in names:
        with pytest.raises(InputError, match="outside the working folder"):
            WorkingFolder(tmp_path / "work").path(name)


def test_users_text_stays_text(visitor, rig_path):
    name = '"><b id=x>{{7*7}}'
    values = {"name": name, "products.+.commodity": "water"}
    visitor.open("/setup?part=products&name=%2B").send("save", values)
    assert name in visitor.text
    visitor.open("/setup?part=meter").send("save", {"meter.k_factor": name})
    assert name in visitor.refusals["meter.k_factor"]
    assert visitor.page.xpath("//*[@id='x']") == []
    for screen in SCREENS:
        page = visitor.open(f"/{screen}?name={name}&meter={name}&pipe_mm={name}&find={name}").page
        assert page.xpath("//*[@id='x']") == []
