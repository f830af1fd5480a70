"""Debian's Chromium at the size of a small laptop, watched for anything that it should not do."""

from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from tests.host.app.benches import wait_until

CHROMIUM = Path("/usr/bin/chromium")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def window(browser, url):
    """Gives a tab on the workbench. No tab of its window may ask for anything from elsewhere."""
    origin, asked, errors = url.partition("?")[0], [], []
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=origin)
    context.set_default_timeout(150_000)
    context.on("request", lambda request: asked.append(request.url))
    context.on("weberror", lambda error: errors.append(error.error))
    # What the page's own policy blocks is no request, and is only logged.
    context.on("console", lambda said: "Content Security" in said.text and errors.append(said.text))
    page = context.new_page()
    page.goto(url)
    try:
        yield page
    except Exception as error:
        error.add_note(f"On the screen:\n{context.pages[-1].inner_text('main')}")
        raise
    finally:
        context.close()
    assert asked
    assert [each for each in asked if not each.startswith(origin)] == []
    assert errors == []


def _settle(page):
    """A page that is out of date renews itself, which would cut short whatever is done to it."""

    def is_up_to_date():
        body = page.locator("body")
        address, stage = (body.get_attribute(f"data-{key}") for key in ("address", "stage"))
        return page.request.get(f"/live{address}").json()["stage"] == stage

    wait_until(is_up_to_date)
    page.wait_for_load_state()


def check(page):
    """Axe finds nothing serious, and nothing is cut off at the side."""
    _settle(page)
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def press(page, name):
    """By the keyboard alone: Tab to it, and then Enter."""
    target = page.locator("#content :is(a, button):visible").get_by_text(name, exact=True)
    page.locator("#parts:not([inert])").wait_for(state="attached")
    target.first.wait_for()
    _settle(page)
    # From its neighbour, which shows that Tab reaches it without a press for all before it.
    target.first.focus()
    for key in ("Shift+Tab", "Tab"):
        page.keyboard.press(key)
    assert target.and_(page.locator(":focus")).count(), name
    page.keyboard.press("Enter")


def fill(page, values):
    for name, value in values.items():
        field = page.locator(f'[name="{name}"]:visible')
        is_list = field.evaluate("field => field.tagName == 'SELECT'")
        field.select_option(value) if is_list else field.fill(value)


def see(page, text):
    page.locator("main").get_by_text(text).locator("visible=true").first.wait_for()
