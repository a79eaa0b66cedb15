"""Shows drawings in a browser with the real styles and scripts, under a strict policy."""

from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from app.resources import STATIC

HEAD = '<!doctype html><meta charset="utf-8">' + "".join(
    f'<link rel="stylesheet" href="/css/{name}.css">' for name in ("palette", "plan", "board")
)
START = """async () => {
    const { Plan } = await import("/js/plan/plan.js");
    const { Viewport } = await import("/js/plan/viewport.js");
    const svg = document.querySelector("svg");
    Object.assign(document.body.style, { margin: 0, background: "var(--bg)" });
    window.plan = new Plan(document.body);
    if (svg) {
        svg.style.height = document.querySelector(".board") ? "760px" : "960px";
        window.viewport = new Viewport(svg);
    }
}"""


class _Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path != "/":
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.send_header("Content-Security-Policy", "default-src 'self'")
        self.end_headers()
        return self.wfile.write((HEAD + self.server.body).encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def stage(browser):
    """Gives a function that opens some markup and returns the page."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=STATIC)) as server:
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        page = browser.new_page(viewport={"width": 1920, "height": 1080})

        def show(markup):
            server.body = str(markup)
            page.goto(f"http://127.0.0.1:{server.server_port}/")
            page.evaluate(START)
            return page

        try:
            yield show
        finally:
            page.close()
            server.shutdown()
