"""What the page costs: server CPU for a redraw and for a change, and frames a second while dragging."""

import asyncio
import shutil
import time

from playwright.sync_api import sync_playwright
from visitor import Visitor, cpu_seconds, server

REPEATS = 60
DRAG_SECONDS = 6
# Counts each time that the browser paints a new coupling matrix.
COUNT_FRAMES = """() => {
    const plot = [...Bokeh.documents[0].all_models].find((model) => model.name == "coupling");
    const source = plot.renderers[0].data_source;
    window.frames_at = [];
    source.connect(source.properties.data.change, () => requestAnimationFrame(() => frames_at.push(performance.now())));
}"""
# Moves at 60 a second from inside the page, as a mouse does. Playwright's own wait for a frame each.
MOVE = """([x, y, ms]) => new Promise((done) => {
    let handle = document.activeElement, step = 0;
    while (handle.shadowRoot?.activeElement) handle = handle.shadowRoot.activeElement;
    const lane = handle.parentNode;
    const move = () => new PointerEvent("pointermove", {bubbles: true, clientX: x - (++step % 100), clientY: y});
    const timer = setInterval(() => lane.dispatchEvent(move()), 1000 / 60);
    setTimeout(() => done(clearInterval(timer)), ms);
})"""


async def server_costs(port, process):
    async def cpu_ms(action, key, values):
        before = cpu_seconds(process)
        for value in values:
            await visitor.act(action, value, key)
        return 1e3 * (cpu_seconds(process) - before) / len(values)

    for _ in range(2):  # the first session also renders the templates
        visitor, before = Visitor(port), cpu_seconds(process)
        await visitor.open()
        opening = cpu_seconds(process) - before
        await visitor.act("toggle")
    await asyncio.sleep(3)  # the workers are still importing
    await cpu_ms("set", "seed", [1, 2])
    redraw = await cpu_ms("set", "seed", [1, 2] * REPEATS)
    change = await cpu_ms("set", "seed", range(10, 10 + REPEATS))
    print(f"opening a session: {opening:.2f} s of server CPU")
    print(f"redrawing all seven plots, the table and the tracks from known results: {redraw:.1f} ms")
    print(f"a new scenario, with its interim tables: {change:.1f} ms, {change / redraw:.1f} times a redraw")


def drag(port):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        began = time.monotonic()
        page.goto(f"http://localhost:{port}/")
        box = page.get_by_role("slider", name="Tx antenna 1").bounding_box(timeout=120_000)
        print(f"first screen in Chromium: {time.monotonic() - began:.1f} s")
        x, y = box["x"] + 5, box["y"] + 8
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x - 10, y)
        page.wait_for_timeout(3000)
        page.evaluate(COUNT_FRAMES)
        page.evaluate(MOVE, [x - 10, y, 1e3 * DRAG_SECONDS])
        page.mouse.up()
        released = page.evaluate("performance.now()")
        page.wait_for_timeout(2000)
        frames = page.evaluate("frames_at")
        during = sum(at <= released for at in frames)
        print(f"dragging: {during / DRAG_SECONDS:.1f} frames a second")
        print(f"after release: {len(frames) - during} more frames, the last at {max(frames[-1] - released, 0):.0f} ms")


if __name__ == "__main__":
    with server() as (port, process):
        asyncio.run(server_costs(port, process))
        drag(port)
