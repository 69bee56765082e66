"""Every rule that can yield a finding. Rules are declared beside their checks, and collected here."""

import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

from validators.findings import Rule


@cache
def all_rules(*further_packages: str) -> tuple[Rule, ...]:
    """In the order of their codes. It imports every reader, so it serves docs and tests, not requests."""
    packages = map(import_module, ("validators", *further_packages))
    modules = (
        module for one in packages for module in pkgutil.walk_packages(one.__path__, f"{one.__name__}.")
    )
    values = (value for module in modules for value in vars(import_module(module.name)).values())
    rules = {rule for value in values for rule in _rules_in(value)}
    return tuple(sorted(rules, key=lambda rule: (rule.code, rule.message)))


def _rules_in(value: object) -> Iterator[Rule]:
    if isinstance(value, Rule):
        yield value
    elif isinstance(value, Mapping | tuple | list):
        members = value.values() if isinstance(value, Mapping) else value
        yield from (member for member in members if isinstance(member, Rule))
