"""Breezy's smart server, made to look older: older_server.py FOLDER PORT SETTINGS.

SETTINGS is a JSON file that is read for each request: {"hidden": [verbs], "version": 1 to 3}.
"""
import json
import sys

import breezy
import breezy.bzr
from breezy import transport
from breezy.bzr.smart import medium, protocol, request, server

folder, port, settings_file = sys.argv[1:]
real_get = request.request_handlers.get
real_detect = medium._get_protocol_factory_for_bytes


def settings():
    with open(settings_file) as file:
        return json.load(file)


def get(verb):
    if verb.decode() in settings().get("hidden", []):
        raise KeyError(verb)
    return real_get(verb)


def detect(line):
    markers = {2: protocol.REQUEST_VERSION_TWO, 3: protocol.MESSAGE_VERSION_THREE}
    newest = settings().get("version", 3)
    if any(line.startswith(marker) for version, marker in markers.items() if version > newest):
        return protocol.SmartServerRequestProtocolOne, line
    return real_detect(line)


request.request_handlers.get = get
medium._get_protocol_factory_for_bytes = detect
breezy.initialize()
server.serve_bzr(transport.get_transport_from_path(folder), "127.0.0.1", int(port), timeout=300)
