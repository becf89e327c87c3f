"""Breezy's WSGI application on Python's own web server: wsgi_server.py FOLDER PORT."""
import sys
from wsgiref.simple_server import make_server

import breezy
import breezy.bzr
from breezy.transport.http import wsgi

breezy.initialize(setup_ui=False)
app = wsgi.make_app(sys.argv[1], "/code/", "PATH_INFO", readonly=False, load_plugins=False)
make_server("127.0.0.1", int(sys.argv[2]), app).serve_forever()
