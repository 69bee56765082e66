"""A DataCite on loopback, which follows the published rules of its REST API as far as we use them."""

import base64
import json
import re
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

USER, PASSWORD, PREFIX = "EXAMPLE.PORTAL", "a phrase for tests only", "10.99999"
NAME = re.compile(r"10\.\d{4,5}/[-._;()/:a-zA-Z0-9*~$=]+")
NEEDED_TO_LEAVE_DRAFT = ("url", "creators", "titles", "publisher", "publicationYear", "types")
# Any other event is silently ignored.
TRANSITIONS = {
    ("draft", "register"): "registered",
    ("draft", "publish"): "findable",
    ("registered", "publish"): "findable",
    ("findable", "hide"): "registered",
}
SILENCE = "does it, and never answers"


class FakeDataCite(ThreadingHTTPServer):
    """Use it in a `with`. Each of `faults` meets one PUT: a status, or `SILENCE`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.dois, self.faults, self.closing = {}, [], threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.closing.set()
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    @property
    def doi(self):
        return unquote(self.path.removeprefix("/dois/")).lower()

    def do_GET(self):
        if self.is_signed_in():
            self.describe(200) if self.doi in self.server.dois else self.refuse(404, "Unknown DOI")

    def do_PUT(self):
        sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["data"]
        fault = self.server.faults.pop(0) if self.server.faults else None
        if not self.is_signed_in():
            return
        known = self.server.dois.get(self.doi)
        record = {"state": "draft", **(known or {}), **sent["attributes"]}
        record["state"] = TRANSITIONS.get((record["state"], record.pop("event", None)), record["state"])
        missing = [name for name in NEEDED_TO_LEAVE_DRAFT if not record.get(name)]
        if isinstance(fault, int):
            self.refuse(fault, "Not now")
        elif self.headers["Content-Type"] != "application/vnd.api+json" or sent["type"] != "dois":
            self.refuse(400, "Cannot be parsed")
        elif not (NAME.fullmatch(self.doi) and self.doi.startswith(f"{PREFIX}/")):
            self.refuse(403, "Not permitted")
        elif missing and record["state"] != "draft":
            self.refuse(422, "can't be blank", source=missing[0])
        else:
            self.server.dois[self.doi] = record
            self.server.closing.wait() if fault == SILENCE else self.describe(200 if known else 201)

    def is_signed_in(self):
        expected = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
        if self.headers["Authorization"] != expected:
            self.refuse(401, "Bad credentials")
        return self.headers["Authorization"] == expected

    def describe(self, status):
        self.answer(
            status, {"data": {"id": self.doi, "type": "dois", "attributes": self.server.dois[self.doi]}}
        )

    def refuse(self, status, title, **details):
        self.answer(status, {"errors": [{"title": title, **(details or {"status": str(status)})}]})

    def answer(self, status, body):
        with suppress(ConnectionError):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        pass
