"""Pages in headless Chromium, with no network."""

import shutil

from playwright.sync_api import sync_playwright


def launched():
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)


def opened(browser, file):
    """The page once its 3D view is painted, and a list that collects its errors and its requests for other files."""
    page, faults = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: faults.append(request.url) if not request.is_navigation_request() else None)
    page.goto(f"file://{file}")
    page.wait_for_selector("canvas[data-pixels]")
    return page, faults


def painted(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("document.querySelector('canvas').toDataURL()")


def pointer_at(page, point):
    """Where on the canvas a point of the model is drawn."""
    return page.evaluate(
        """async (point) => {
            const { painter, model, canvas } = await controlsReady;
            const [x, y] = painter.project(point.map((coordinate, axis) => coordinate - model.middle[axis]));
            return { x: (x * canvas.clientWidth) / canvas.width, y: (y * canvas.clientWidth) / canvas.width };
        }""",
        list(point),
    )
