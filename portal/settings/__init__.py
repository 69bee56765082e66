"""Settings, by topic. All are read from the environment; docs/settings.md lists the variables."""

from portal.settings.accounts import *
from portal.settings.api import *
from portal.settings.backends import *
from portal.settings.processes import *
from portal.settings.schedule import *
from portal.settings.security import *
from portal.settings.site import *
from portal.settings.submissions import *
