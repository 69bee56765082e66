"""`iondock vocabulary`: load a whole ontology beside a starter list. A running portal uses it at once."""

import zlib
from argparse import ArgumentParser, Namespace
from pathlib import Path

from portal.bootstrap import add_data_argument, start_django
from portal.errors import OperatorError
from validators.vocabularies.store import LOADABLE, CannotLoad, load_ncbi_names, load_obo


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("vocabulary", choices=LOADABLE)
    parser.add_argument(
        "file",
        type=Path,
        help="an OBO file or, for species, names.dmp from NCBI's taxdump; it may be gzipped",
    )
    add_data_argument(parser)


def run(args: Namespace) -> int:
    start_django(args.data, create=False).require_owner()  # the settings say where vocabularies are kept
    is_taxonomy = args.vocabulary == "species" and ".dmp" in args.file.suffixes
    try:
        count = load_ncbi_names(args.file) if is_taxonomy else load_obo(args.vocabulary, args.file)
    except CannotLoad as refusal:
        raise OperatorError(str(refusal)) from None
    except (OSError, EOFError, zlib.error) as error:
        raise OperatorError(f"{args.file} could not be loaded: {error}") from None
    print(f"Terms loaded for {args.vocabulary}: {count:,}.")
    return 0
