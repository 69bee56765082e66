"""Sends data files over tus, going on from wherever an earlier attempt stopped."""

import hashlib
import time
import unicodedata
from base64 import b64encode
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from requests import Response

from portal.client.api import Api, RequestFailed
from validators.grouping import place_of
from validators.limits import MB

TUS = {"Tus-Resumable": "1.0.0"}
# A chunk is sized to take a few seconds, so that bars move and a broken connection loses little.
CHUNK_SECONDS = 2
MIN_CHUNK_BYTES, MAX_CHUNK_BYTES = 1 * MB, 32 * MB


class FileChanged(Exception):
    """Its message is fit for users."""


@dataclass(frozen=True)
class Parcel:
    """A data file that has been checked."""

    path: str
    size: int
    sha256: str
    parts: Mapping[str, Path]  # by their paths in the project


# Shows a file's progress for the length of a `with`, which gives a function to tell of bytes done.
Watcher = Callable[[Parcel], AbstractContextManager[Callable[[int], None]]]


def key_of(path: str) -> str:
    """The same for every spelling that the portal takes for one file."""
    return place_of(unicodedata.normalize("NFC", path)).key


class Uploader:
    def __init__(self, api: Api, accession: str) -> None:
        self._api, self._accession = api, accession
        self._begun: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        for upload in api.get(f"projects/{accession}/uploader/"):
            self._begun[key_of(upload["name"])].append(upload)

    def missing(self, parcels: Sequence[Parcel]) -> list[Parcel]:
        """Those that the portal lacks, has with other content, or has only in part."""
        stored = {key_of(file["path"]): file["sha256"] for file in self._settled_files()}
        return [
            one for one in parcels if stored.get(key := key_of(one.path)) != one.sha256 or key in self._begun
        ]

    def send(self, parcels: Sequence[Parcel], *, jobs: int, watch: Watcher) -> None:
        largest_first = sorted(parcels, key=lambda parcel: parcel.size, reverse=True)
        pool = ThreadPoolExecutor(jobs)
        try:
            for done in as_completed([pool.submit(self._send_file, one, watch) for one in largest_first]):
                done.result()
        except BaseException:
            self._api.stopped.set()
            raise
        finally:
            pool.shutdown(cancel_futures=True)

    def _settled_files(self) -> list[dict[str, Any]]:
        """A file whose last byte has only just come has no checksum yet."""

        def ask() -> list[dict[str, Any]] | None:
            files = list(self._api.listed(f"projects/{self._accession}/files/"))
            is_sealing = any(file["status"] == "queued" and not file["sha256"] for file in files)
            return None if is_sealing else files

        return self._api.wait_until(ask)

    def _send_file(self, parcel: Parcel, watch: Watcher) -> None:
        with watch(parcel) as advance:
            if sum(path.stat().st_size for path in parcel.parts.values()) != parcel.size:
                raise FileChanged(f"{parcel.path} has changed since it was checked.")
            addresses = self._resumable(parcel)
            # The portal must know of every part before any is finished, and an empty one is finished at once.
            for name in sorted(parcel.parts, key=lambda name: not parcel.parts[name].stat().st_size):
                if name not in addresses:
                    addresses[name] = self._create(name, parcel)
            for name, path in parcel.parts.items():
                self._send_part(addresses[name], path, advance)

    def _resumable(self, parcel: Parcel) -> dict[str, str]:
        """The addresses of its unfinished uploads. Those of other content are cancelled."""
        begun = self._begun.get(key_of(parcel.path), [])
        if all(upload["fingerprint"] == parcel.sha256 for upload in begun):
            addresses = {upload["path"]: upload["url"] for upload in begun}
            named = {name: addresses.get(unicodedata.normalize("NFC", name)) for name in parcel.parts}
            return {name: address for name, address in named.items() if address}
        for upload in begun:
            try:
                self._api.send("DELETE", upload["url"], headers=TUS)
            except RequestFailed as failure:
                if not failure.is_gone:  # as it is once one part of a whole has been cancelled
                    raise
        return {}

    def _create(self, name: str, parcel: Parcel) -> str:
        about = {"project": self._accession, "filename": name, "whole": "1", "fingerprint": parcel.sha256}
        pairs = (
            f"{key} {b64encode(text.encode(errors='surrogateescape')).decode()}"
            for key, text in about.items()
        )
        length = parcel.parts[name].stat().st_size
        headers = {**TUS, "Upload-Length": str(length), "Upload-Metadata": ",".join(pairs)}
        try:
            response = self._api.retrying(lambda: self._api.send("POST", "uploads/", headers=headers))
        except RequestFailed as failure:
            raise RequestFailed(failure.status, {"message": f"{name}: {failure}"}) from failure
        return response.headers["Location"]

    def _send_part(self, address: str, path: Path, advance: Callable[[int], None]) -> None:
        transfer, length = _Transfer(self._api, address, path), path.stat().st_size
        reported = 0
        while reported < length:
            offset = self._api.retrying(transfer.send_more)
            advance(offset - reported)
            reported = offset


class _Transfer:
    def __init__(self, api: Api, address: str, path: Path) -> None:
        self._api, self._address, self._path = api, address, path
        self._offset: int | None = None  # unknown at first, and after any failure
        self._chunk_bytes = MIN_CHUNK_BYTES

    def send_more(self) -> int:
        """Returns how many bytes the portal has."""
        if self._api.stopped.is_set():
            raise CancelledError
        offset, self._offset = self._offset, None
        response = (
            self._api.send("HEAD", self._address, headers=TUS) if offset is None else self._patch(offset)
        )
        self._offset = int(response.headers["Upload-Offset"])
        return self._offset

    def _patch(self, offset: int) -> Response:
        with self._path.open("rb") as file:
            file.seek(offset)
            chunk = file.read(self._chunk_bytes)
        if not chunk:
            raise FileChanged(f"{self._path} has changed since it was checked.")
        headers = {
            **TUS,
            "Content-Type": "application/offset+octet-stream",
            "Upload-Offset": str(offset),
            "Upload-Checksum": f"sha256 {b64encode(hashlib.sha256(chunk).digest()).decode()}",
        }
        started = time.monotonic()
        response = self._api.send("PATCH", self._address, data=chunk, headers=headers)
        fitting = int(len(chunk) * CHUNK_SECONDS / max(time.monotonic() - started, 0.001))
        self._chunk_bytes = max(MIN_CHUNK_BYTES, min(fitting, MAX_CHUNK_BYTES))
        return response
