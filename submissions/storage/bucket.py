"""Finished data in an S3 bucket."""

import io
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage

from submissions.storage.folders import BLOCK_BYTES, SCRATCH, files_within, in_data_folder, scratch_folder

# A bucket has no links, so a tree has this list of them: the stored name by each path.
LINKS = "links.json"
SIGNED_FOR_SECONDS = 300


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """So that callers can tell a missing object from an outage without knowing of S3."""
    try:
        yield
    except ClientError as error:
        if error.response["Error"]["Code"] in {"404", "NoSuchKey"}:
            raise FileNotFoundError(str(error)) from error
        raise ConnectionError(str(error)) from error
    except BotoCoreError as error:
        raise ConnectionError(str(error)) from error


class BucketStore:
    def __init__(self, bucket: str, endpoint_url: str, prefix: str) -> None:
        self._prefix = f"{prefix.strip('/')}/".lstrip("/")
        self._storage = S3Storage(
            bucket_name=bucket,
            endpoint_url=endpoint_url or None,
            signature_version="s3v4",
            querystring_expire=SIGNED_FOR_SECONDS,
        )

    @_as_os_errors()
    def put(self, name: str, source: Path) -> None:
        self._object(name).upload_file(str(source))

    def open(self, name: str) -> BinaryIO:
        return io.BufferedReader(_ObjectReader(self._object(name), self.size(name)), BLOCK_BYTES)

    @_as_os_errors()
    def size(self, name: str) -> int:
        return self._object(name).content_length

    @_as_os_errors()
    def delete(self, name: str) -> None:
        self._object(name).delete()

    @contextmanager
    def local_copy(self, name: str) -> Iterator[Path]:
        with scratch_folder() as folder:
            with _as_os_errors():
                self._object(name).download_file(str(folder / "copy"))
            yield folder / "copy"

    def cached_copy(self, name: str) -> Path:
        cached = in_data_folder(SCRATCH, name.replace("/", "-"), Path(name).name)
        with suppress(FileNotFoundError):
            os.utime(cached.parent)  # keeps the clean-up away from what is in use
        if not cached.is_file():
            with self.local_copy(name) as fetched:
                cached.parent.mkdir(exist_ok=True)
                fetched.replace(cached)
        return cached

    def signed_url(self, name: str, *, content_type: str, disposition: str) -> str:
        headers = {"ResponseContentType": content_type, "ResponseContentDisposition": disposition}
        return self._storage.url(self._prefix + name, parameters=headers)

    def put_folder(self, name: str, source: Path) -> None:
        for inner, path in files_within(source).items():
            self.put(f"{name}/{inner}", path)

    @_as_os_errors()
    def put_tree(self, name: str, links: Mapping[str, str], documents: Mapping[str, bytes]) -> None:
        listing = json.dumps(dict(links), indent=1, ensure_ascii=False).encode()
        # The list goes last, so a tree that has it is complete.
        for inner, content in {**documents, LINKS: listing}.items():
            self._object(f"{name}/{inner}").put(Body=content)

    mend_tree = put_tree

    def intact_links(self, name: str, links: Mapping[str, str]) -> set[str]:
        with suppress(FileNotFoundError, ValueError), self.open(f"{name}/{LINKS}") as listing:
            listed = json.load(listing)
            return {inner for inner, stored in links.items() if listed.get(inner) == stored}
        return set()

    def names_within(self, name: str) -> list[str]:
        return [stored.key.removeprefix(self._prefix) for stored in self._objects_within(name)]

    @_as_os_errors()
    def delete_folder(self, name: str, *, unless_put_since: datetime) -> None:
        objects = self._objects_within(name)
        if all(stored.last_modified < unless_put_since for stored in objects):
            for stored in objects:
                stored.delete()

    @_as_os_errors()
    def _objects_within(self, name: str) -> list[Any]:
        return list(self._storage.bucket.objects.filter(Prefix=f"{self._prefix}{name}/"))

    def _object(self, name: str) -> Any:
        return self._storage.bucket.Object(self._prefix + name)


class _ObjectReader(io.RawIOBase):
    """Streams an object, and asks again after a seek. django-storages' own files fetch all of it first."""

    def __init__(self, stored: Any, size: int) -> None:
        self._stored, self._size = stored, size
        self._position = 0
        self._body: Any = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        target = offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}[whence]
        if target != self._position:
            self._hang_up()
            self._position = target
        return target

    @_as_os_errors()
    def readinto(self, buffer: Any) -> int:
        if self._position >= self._size:
            return 0
        if self._body is None:
            self._body = self._stored.get(Range=f"bytes={self._position}-")["Body"]
        block = self._body.read(len(buffer))
        buffer[: len(block)] = block
        self._position += len(block)
        return len(block)

    def close(self) -> None:
        self._hang_up()
        super().close()

    def _hang_up(self) -> None:
        if self._body is not None:
            self._body.close()
            self._body = None
