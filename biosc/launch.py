"""Starting the dashboard's server."""

import ipaddress
import os
import signal
import socket
import subprocess
import sys
import webbrowser
from contextlib import suppress

import psutil

from biosc.errors import BioscError, InputError
from biosc.files.disk import MAX_FILE_MB
from biosc.i18n import _
from biosc.paths import APP_ROOT

ROOM_VARIABLE = "BIOSC_ROOM"
ROOM_UPLOAD_MB = 50
_USUAL_PORTS = range(8501, 8521)
_OPTIONS = {
    "browser.gatherUsageStats": "false",
    "client.showErrorDetails": "none",
    "client.toolbarMode": "minimal",
    "global.developmentMode": "false",
    # Streamlit's welcome looks up the machine's public address on the internet.
    "logger.hideWelcomeMessage": "true",
    "logger.level": "warning",
    "runner.magicEnabled": "false",
    # A full collection after each poll of a progress bar would keep a core busy.
    "runner.postScriptGC": "false",
    # Each poll ages the browser's cache. At the default of 2, a late reply names what was dropped, and the page dies.
    "global.maxCachedMessageAge": 100,
    # A widget with a default is given its value from the other language on purpose.
    "global.disableWidgetStateDuplicationWarning": "true",
    "server.fileWatcherType": "none",
    "server.headless": "true",
    "server.maxUploadSize": MAX_FILE_MB,
    "theme.base": "light",
    "theme.baseFontSize": 15,
    "theme.primaryColor": "#00694e",
}


def run_dashboard(port: int | None, host: str, browser: bool, room: bool = False) -> None:
    room = room or not _is_loopback(host)
    port = _free_port(host, _USUAL_PORTS if port is None else range(port, port + 1))
    options = _OPTIONS | {"server.port": port, "server.address": host}
    options |= {"server.maxUploadSize": ROOM_UPLOAD_MB} if room else {}
    flags = [f"--{name}={value}" for name, value in options.items()]
    own_host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = _url(own_host, port)
    command = [sys.executable, "-P", "-m", "biosc.ui", "run", str(APP_ROOT / "app.py"), *flags]
    # The server ends when its standard input closes, so it cannot outlive this process.
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env=os.environ | {ROOM_VARIABLE: "1" if room else ""}
    ) as server:
        try:
            with suppress(ValueError):
                signal.signal(signal.SIGTERM, signal.default_int_handler)
            while not _answers(own_host, port):
                with suppress(subprocess.TimeoutExpired):
                    server.wait(0.1)
                    raise BioscError(_("The dashboard could not start."))
            print(_("biosc is running at {url}. Press Ctrl+C to stop it.").format(url=url), flush=True)
            if addresses := _own_addresses() if own_host != host else []:
                urls = ", ".join(_url(address, port) for address in addresses)
                print(_("Others on this network can open: {urls}").format(urls=urls), flush=True)
            if browser:
                webbrowser.open(url)
            server.wait()
        except KeyboardInterrupt:
            server.terminate()


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _own_addresses() -> list[str]:
    """From the machine's interfaces, with no traffic."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = (one for name, ones in psutil.net_if_addrs().items() if name in up for one in ones)
    return [one.address for one in found if one.family == socket.AF_INET and not _is_loopback(one.address)]


def _free_port(host: str, ports: range) -> int:
    why = ""
    for port in ports:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, OverflowError) as error:
            why = str(error)
        else:
            return port
    raise InputError(_("Cannot listen on {host}, port {port}: {why}").format(host=host, port=ports[0], why=why))


def _answers(host: str, port: int) -> bool:
    with suppress(OSError), socket.create_connection((host, port), timeout=1):
        return True
    return False
