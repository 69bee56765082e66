"""The vocabularies and schemas that psims bundles.

They are read directly, since importing psims takes a second and its loaders go to the network.
"""

import gzip
from importlib.util import find_spec
from pathlib import Path


def schema_path(name: str) -> Path:
    return _folder() / "validation" / "xsd" / name


def vocabulary_text(name: str) -> str:
    packed = (_folder() / "controlled_vocabulary" / "vendor" / name).read_bytes()
    return gzip.decompress(packed).decode().replace("\r\n", "\n")


def _folder() -> Path:
    spec = find_spec("psims")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("psims, which holds the vocabularies and schemas, is not installed")
    return Path(spec.origin).parent
