"""A stand-in for Overpass on the loopback address, and small OpenStreetMap data for it."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs
from xml.sax.saxutils import quoteattr

# The discard port, where nothing listens.
NOBODY_HOME = "http://127.0.0.1:9/api"
# For a `Server` that makes no pauses.
QUICK = {"waits": (0, 0), "pause_seconds": 0, "refused_seconds": 0}


def elements(*ways):
    """Overpass elements from (tags, [(lat, lon), ...]). Ways meet where they share a point."""
    ids = {point: number for number, point in enumerate(dict.fromkeys(p for _, path in ways for p in path), 1)}
    nodes = [{"type": "node", "id": number, "lat": lat, "lon": lon} for (lat, lon), number in ids.items()]
    return nodes + [
        {"type": "way", "id": number, "nodes": [ids[point] for point in path], "tags": tags}
        for number, (tags, path) in enumerate(ways, 1)
    ]


def square(south, west, degrees):
    """The points of a closed way."""
    north, east = south + degrees, west + degrees
    return [(south, west), (south, east), (north, east), (north, west), (south, west)]


def osm_xml(*ways):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for one in elements(*ways):
        if one["type"] == "node":
            lines.append(f'<node id="{one["id"]}" lat="{one["lat"]}" lon="{one["lon"]}"/>')
        else:
            refs = "".join(f'<nd ref="{node}"/>' for node in one["nodes"])
            tags = "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in one["tags"].items())
            lines.append(f'<way id="{one["id"]}">{refs}{tags}</way>')
    return "\n".join([*lines, "</osm>"]).encode()


class StandIn:
    """Answers each query with the next of `script`, then with `reply`: a status, a dict, bytes, or "hang".

    Its /status never answers.
    """

    def __init__(self):
        self.reply, self.script, self.queries = {"elements": []}, [], []
        # Each query's headers, when it came, and how long the server takes over one.
        self.headers, self.times, self.seconds = [], [], 0
        self.asked, self._closing = threading.Event(), threading.Event()
        stand_in = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.answer("hang")

            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"])).decode()
                stand_in.queries.append(parse_qs(body)["data"][0])
                stand_in.headers.append(self.headers)
                stand_in.times.append(time.monotonic())
                stand_in.asked.set()
                time.sleep(stand_in.seconds)
                self.answer(stand_in.script.pop(0) if stand_in.script else stand_in.reply)

            def answer(self, reply):
                if reply == "hang":
                    stand_in._closing.wait(60)
                    return
                body = json.dumps(reply).encode() if not isinstance(reply, bytes) else reply
                self.send_response(reply if isinstance(reply, int) else 200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/api"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
