"""The HTML report in a real browser."""

import shutil

import pytest
from builders import beam

from campata.verify import check
from campata.viz import report

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)


@pytest.mark.skipif(not BROWSER, reason="there is no Chromium or Chrome on the PATH")
def test_sorting_filtering_and_member_links(tmp_path):
    from playwright.sync_api import sync_playwright

    verdict, path = check(beam(g=40)), tmp_path / "r.html"
    report(verdict, path)
    with sync_playwright() as driver, driver.chromium.launch(executable_path=BROWSER) as browser:
        page, faults, requests = browser.new_context(offline=True).new_page(), [], []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())

        def column(number):
            return page.locator(f"#checks tbody tr:visible td:nth-child({number})").all_inner_texts()

        assert len(column(1)) == len(verdict.checks)
        for is_falling in (True, False):
            page.locator("#checks").get_by_role("button", name="Utilisation").click()
            uses = [float(text) for text in column(8) if text != "–"]
            assert uses == sorted(uses, reverse=is_falling)

        page.select_option("[name=status]", "fail")
        assert column(9) == ["fail"] * sum(row.status == "fail" for row in verdict.checks) != []
        page.select_option("[name=status]", "")
        page.fill("[name=text]", "shear")
        assert column(1) == ["Shear", "Shear"]

        page.locator("#members").get_by_role("link", name="S2").click()
        assert column(2) == ["S2"] * sum(row.member == "S2" for row in verdict.checks)
        assert 0 <= page.locator("#filters").bounding_box()["y"] < page.viewport_size["height"]
        page.emulate_media(media="print")
        assert len(column(1)) == len(verdict.checks)
    assert faults == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
