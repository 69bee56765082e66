"""Bruker's ion traps. Nothing is published of Analysis.yep but how it begins."""

from validators.binary import open_binary
from validators.instruments import YEP_MAGIC
from validators.instruments.parts import Folder, require_binary
from validators.reading import Reading


def read(reading: Reading) -> None:
    part = "" if "" in reading.source.parts else Folder(reading).part("Analysis.yep")
    with open_binary(reading, part) as file:
        if not file.read(0, 64, "its header").startswith(YEP_MAGIC):
            raise file.damaged("it does not begin as Bruker's yep files do", 0)
        require_binary(file)
