"""A proxy on loopback that stands between guilt and a real MLflow server, and fails on request."""

import http.client
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@contextmanager
def faulty_proxy(port, fault):
    """Yield its URI. For each request's path, `fault` returns None or one of these:

    - a status, such as "503": refuse it;
    - "drop": hang up without passing it on;
    - "lose": pass it on, but hang up in place of the answer;
    - a number: pass it on after so many seconds.
    """

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            action = fault(self.path)
            is_refused = isinstance(action, str) and action.isdigit()
            if is_refused:
                self.send_error(int(action))
            if is_refused or action == "drop":
                return
            if isinstance(action, int | float):
                time.sleep(action)
            server = http.client.HTTPConnection("127.0.0.1", port)
            server.request(self.command, self.path, body, dict(self.headers))
            response = server.getresponse()
            answer = response.read()
            server.close()
            if action != "lose":
                with suppress(ConnectionError):
                    self.send_response(response.status)
                    self.send_header("Content-Length", len(answer))
                    self.end_headers()
                    self.wfile.write(answer)

        do_GET = do_POST = do_PUT = forward

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_port}"
        finally:
            proxy.shutdown()
