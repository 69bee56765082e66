"""Times the catalogue, with its facets and counts, among many public projects on a PostgreSQL of its own.

python -m benchmarks.search [--projects 100000]
"""

import argparse
import csv
import io
import os
import time
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from django.db import connection
from django.test import Client

from portal.bootstrap import start_django
from tests.support.servers import PostgreSQL

TARGET_MS = 200
WORDS_IN_DESCRIPTION, WORDS_IN_TITLE, RUNS = 150, 10, 5
PROTEINS_IN_LIST, ONE_LIST_IN = 1_000, 20
STANDARDS = ("proteomexchange", "basic", "shenzhen", "htan", "hipc", "gcms")
COPY_ROWS = 5_000
START = datetime(2012, 1, 1, tzinfo=UTC)


class Pool:
    """Values whose frequencies fall with their rank, as those of words and of species do."""

    def __init__(self, values: list[str], steepness: float = 1) -> None:
        self.values = np.array(values, object)
        self._shares = (np.arange(1.0, len(values) + 1) ** -steepness).cumsum()
        self._rng = np.random.default_rng(len(values))

    def draw(self, count: int = 1) -> list[str]:
        return self.values[self._shares.searchsorted(self._rng.random(count) * self._shares[-1])].tolist()


def made_up_words(count: int) -> list[str]:
    rng = np.random.default_rng(count)
    letters = rng.choice(list("abcdeefghiiklmnooprtuv"), (count, 11))
    return ["".join(row[: rng.integers(4, 12)]) for row in letters]


WORDS = Pool(made_up_words(30_000))
PROTEINS = Pool([f"p{number:05d}" for number in range(20_000)], 0.5)
FACETS = {
    "species": Pool(made_up_words(3_000), 1.6),
    "tissue": Pool(made_up_words(500), 1.1),
    "instrument": Pool(made_up_words(150), 1.2),
    "standard": Pool(list(STANDARDS), 1.5),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--projects", type=int, default=100_000)
    parser.add_argument("--requests", type=int, default=20, help="of each kind")
    args = parser.parse_args()
    with PostgreSQL() as server, TemporaryDirectory() as folder:
        os.environ["DATABASE_URL"] = server.url
        start_django(Path(folder))
        started = time.perf_counter()
        seed(args.projects)
        print(f"{args.projects:,} projects, seeded in {time.perf_counter() - started:.0f} s.\n")
        report(args.projects, args.requests)
        connection.close()


def seed(count: int) -> None:
    """Straight into the tables: publishing them one by one would take hours."""
    from submissions.models import CatalogueEntry, Project, Version  # models cannot be imported sooner

    project = Project.objects.create(id=0, accession="MSP000000", title="A project")
    described = {"title": "A title " * 10, "description": "A description. " * 70, "licence": project.licence}
    Version.objects.create(
        id=0, project=project, number=1, standard_versions={}, study={}, report={}, **described
    )
    with connection.cursor() as cursor:
        _multiply(cursor, Project, count, id="n", accession="'MSP' || to_char(n, 'FM0000000')")
        _multiply(cursor, Version, count, id="n", project_id="n")
        cursor.execute("SELECT pg_get_indexdef('catalogue_words'::regclass)")
        [create_index] = cursor.fetchone()
        cursor.execute("DROP INDEX catalogue_words")
        entries = _entries(count)
        while batch := list(islice(entries, COPY_ROWS)):
            text = io.StringIO()
            csv.writer(text).writerows(entry.values() for entry in batch)
            text.seek(0)
            cursor.copy_expert(
                f"COPY {CatalogueEntry._meta.db_table} ({', '.join(batch[0])}) FROM STDIN CSV", text
            )
        cursor.execute(f"SET maintenance_work_mem = '512MB'; {create_index}")
        cursor.execute("VACUUM ANALYZE")


def _multiply(cursor: Any, model: Any, count: int, **varied: str) -> None:
    table, columns = model._meta.db_table, [field.column for field in model._meta.concrete_fields]
    values = ", ".join(varied.get(column, column) for column in columns)
    copies = f"SELECT {values} FROM {table}, generate_series(1, {count}) AS n"
    cursor.execute(f"INSERT INTO {table} ({', '.join(columns)}) {copies}")


def _entries(count: int) -> Iterator[dict[str, object]]:
    from submissions.search.facets import Facet, packed_columns
    from submissions.search.query import Scope
    from submissions.search.sql import stored_words

    @cache
    def word_and_id(facet: str, value: str) -> tuple[str, str]:
        return Facet(facet).word_for(value), packed_columns({Facet(facet): [value]})[facet]

    for number in range(1, count + 1):
        published_at = START + timedelta(days=5000 * number / count)
        drawn = {name: set(pool.draw(1 + (number % 10 == 0))) for name, pool in FACETS.items()}
        drawn["year"] = {str(published_at.year)}
        facets = {name: [word_and_id(name, value) for value in values] for name, values in drawn.items()}
        heading = [*WORDS.draw(WORDS_IN_TITLE), f"msp{number:07d}"]
        words = [word for values in facets.values() for word, _ in values]
        words += [*heading, *(Scope.HEADING + word for word in heading), *WORDS.draw(WORDS_IN_DESCRIPTION)]
        words += [f"msr{number:07d}{run}" for run in range(RUNS)]
        words += PROTEINS.draw(PROTEINS_IN_LIST) if number % ONE_LIST_IN == 0 else []
        yield {
            "project_id": number,
            "version_id": number,
            "published_at": published_at,
            "words": stored_words(f" {' '.join(dict.fromkeys(words))} "),
            **{name: "".join(packed for _, packed in values) for name, values in facets.items()},
        }


def _requests(projects: int, count: int) -> Mapping[str, list[dict[str, str]]]:
    """Words and filters are drawn as often as the datasets have them, so many match most of the archive."""
    return {
        "No words, no filter": [{}] * count,
        "One word": [{"q": word} for word in WORDS.draw(count)],
        "Two words": [{"q": " ".join(WORDS.draw(2))} for _ in range(count)],
        "Three words": [{"q": " ".join(WORDS.draw(3))} for _ in range(count)],
        "A protein": [{"q": protein} for protein in PROTEINS.draw(count)],
        "An accession": [{"q": f"MSP{projects - number:07d}"} for number in range(count)],
        "A species": [{"species": species} for species in FACETS["species"].draw(count)],
        "A word and an instrument": [
            {"q": word, "instrument": FACETS["instrument"].draw()[0]} for word in WORDS.draw(count)
        ],
    }


def report(projects: int, count: int) -> None:
    """Whole pages, rendered in this process. The peer is the database counting the entries' years."""
    client = Client(headers={"Host": "localhost"})

    def get_page(parameters: Mapping[str, str]) -> float:
        started = time.perf_counter()
        if (status := client.get("/datasets/", parameters).status_code) != 200:
            raise RuntimeError(f"The catalogue answered {status}.")
        return 1000 * (time.perf_counter() - started)

    get_page({})
    times = {kind: list(map(get_page, asked)) for kind, asked in _requests(projects, count).items()}
    times["All of these"] = [one for some in times.values() for one in some]
    times["Peer: one GROUP BY over the entries"] = [_time_peer() for _ in range(count)]
    print("| Search | Median ms | 95th percentile ms | Slowest ms |\n|---|---:|---:|---:|")
    for kind, some in times.items():
        print(f"| {kind} | {np.median(some):.0f} | {np.percentile(some, 95):.0f} | {max(some):.0f} |")
    print(f"\nThe target is {TARGET_MS} ms at the 95th percentile, among 100,000 projects.")


def _time_peer() -> float:
    started = time.perf_counter()
    with connection.cursor() as cursor:
        cursor.execute("SELECT year, COUNT(*) FROM submissions_catalogueentry GROUP BY year")
    return 1000 * (time.perf_counter() - started)


if __name__ == "__main__":
    main()
