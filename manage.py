#!/usr/bin/env python
"""Django's management commands, for a checkout. An installed portal has `iondock manage`."""

from django.core.management import execute_from_command_line

from portal.bootstrap import configure

if __name__ == "__main__":
    configure()
    execute_from_command_line()
