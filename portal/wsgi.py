"""For operators who bring a WSGI server of their own."""

from django.core.wsgi import get_wsgi_application

from portal.bootstrap import configure

configure()
application = get_wsgi_application()
