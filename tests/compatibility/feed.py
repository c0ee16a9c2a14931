"""An invented OAI-PMH repository on loopback, which remembers what it was asked."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

ENVELOPE = """<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2020-02-02T00:00:00Z</responseDate><request/>{}</OAI-PMH>"""
IDENTIFY = "<Identify><granularity>YYYY-MM-DDThh:mm:ssZ</granularity></Identify>"
RECORDS = """<ListRecords><record>
<header><identifier>oai:feed.example:1</identifier><datestamp>2020-01-01T00:00:00Z</datestamp></header>
<metadata><dc xmlns="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>An invented newsreel</dc:title><dc:creator>丁某某</dc:creator><dc:date>1961</dc:date>
</dc></metadata></record></ListRecords>"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        arguments = dict(parse_qsl(urlsplit(self.path).query))
        self.server.asked.append(arguments)
        self.send_response(200)
        self.send_header("Content-Type", "text/xml; charset=utf-8")
        self.end_headers()
        self.wfile.write(ENVELOPE.format(IDENTIFY if arguments["verb"] == "Identify" else RECORDS).encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def serving_feed():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.address, server.asked = f"http://127.0.0.1:{server.server_port}/oai", []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
