"""A workbench on loopback, a rig on a cable that can be pulled, and a visitor with no browser."""

import select
import socket
import time
from contextlib import closing, contextmanager, suppress
from threading import Thread

import httpx
from lxml import html

from caudal_host.app.serving import Server
from caudal_host.app.workbench import opened

_PATIENCE_S = 150


def wait_until(condition):
    end_s = time.monotonic() + _PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < end_s, "it never happened"
        time.sleep(0.1)
    return found


class Cable:
    """Between the workbench and a virtual rig's port. Only the test's own sockets are used."""

    def __init__(self, rig_port=None):
        self.is_plugged, self._is_closed = bool(rig_port), False
        self._rig = rig_port and ("127.0.0.1", int(rig_port.rpartition(":")[2]))
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        Thread(target=self._carry, daemon=True).start()

    def close(self):
        self.is_plugged, self._is_closed = False, True

    def _carry(self):
        with self._listener:
            while not self._is_closed:
                if select.select([self._listener], [], [], 0.1)[0]:
                    with suppress(OSError), self._listener.accept()[0] as laptop:
                        if self.is_plugged:
                            self._join(laptop)

    def _join(self, laptop):
        with socket.create_connection(self._rig) as rig:
            other = {laptop: rig, rig: laptop}
            for end in other:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while self.is_plugged:
                for end in select.select(other, [], [], 0.05)[0]:
                    if not (data := end.recv(4096)):
                        return
                    other[end].sendall(data)


@contextmanager
def serving(bench):
    server = Server(bench)
    thread = Thread(target=server.serve, daemon=True)
    thread.start()
    try:
        yield server.url
    finally:
        server.stop()
        thread.join()


@contextmanager
def workbench(folder, rack=None):
    """Gives the workbench, with its `url` and its `cable`. With no rack, that leads nowhere."""
    with (
        closing(Cable(rack and rack.port)) as cable,
        opened(folder, cable.port, None) as bench,
        serving(bench) as url,
    ):
        bench.url, bench.cable = url, cable
        yield bench


class Visitor:
    """Reads pages and sends their forms as a browser would, with no script."""

    def __init__(self, url):
        origin = url.partition("/?")[0]
        self.client = httpx.Client(
            base_url=origin,
            follow_redirects=True,
            trust_env=False,
            verify=False,
            timeout=_PATIENCE_S,
        )
        self._origin = origin
        self.open(url)

    def open(self, address):
        return self._show(self.client.get(address))

    def form(self, action):
        (form,) = self.page.xpath("//form[@data-action=$action]", action=action)
        return form

    def send(self, form, values=(), waits=True, **files):
        """`form` is one that was shown, or the action of one on this page."""
        form = self.form(form) if isinstance(form, str) else form
        assert set(values) <= set(form.inputs.keys())
        data = dict(form.form_values()) | dict(values)
        headers = {"origin": self._origin}
        self._show(self.client.post(form.action, data=data, files=files or None, headers=headers))
        if waits and self.page.body.get("data-awaited"):
            wait_until(lambda: not self.open(self.address).page.body.get("data-awaited"))
        return self

    def value(self, name):
        return self.page.xpath("//*[@name=$name]", name=name)[0].value

    @property
    def text(self):
        return " ".join(" ".join(self.page.get_element_by_id("content").itertext()).split())

    @property
    def refusals(self):
        """By the name of the field that each is beside; by "" if it is beside none."""
        found = {}
        for each in self.page.find_class("refusal"):
            beside = each.xpath("parent::*[@class='under']/..//*[@name]/@name")
            found[beside[0] if beside else ""] = each.text_content()
        return found

    def _show(self, response):
        assert response.status_code == 200, response.text
        self.address, self.page = response.url, html.document_fromstring(response.text)
        assert "A fault in Caudal itself" not in response.text, self.text
        return self
