"""`legality lsp`."""

import os
import sys
from importlib.util import find_spec

from legality.cli.inputs import AirportsFlag, PluginFlag
from legality.errors import Code
from legality.formats.airports import read_airports
from legality.plugins.loading import load_plugins


def lsp(plugin: PluginFlag = None, airports: AirportsFlag = None) -> int:
    """Serve an editor with errors, completion, hover and definitions, by the Language Server Protocol.

    The editor starts this command, and talks to it on standard input and output.

    Example: legality lsp --plugin acme.py
    """
    if find_spec("pygls") is None:
        raise Code.MISSING_PACKAGE.error("legality lsp needs pygls", "install it with pip install 'dutyline[lsp]'")
    from legality.editor.server import serve

    # What a plugin prints must not reach the editor as a message.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as wire:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        return serve(load_plugins(plugin or ()), read_airports(airports) if airports else {}, wire)
