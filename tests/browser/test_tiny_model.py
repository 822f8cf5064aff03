"""The pages follow from a model's declarations."""

import os

from playwright.sync_api import expect

import biosc
from tests.support.dashboard import server
from tests.support.kilns import KNOWING_THE_MODEL, one_kiln


def test_an_added_model_appears_on_the_pages(visit, tmp_path):
    biosc.save_study(one_kiln(), tmp_path / "kiln.zip")
    with server(env=os.environ | KNOWING_THE_MODEL) as running:
        user = visit("studies", at=running.url)
        user.upload(tmp_path / "kiln.zip")
        expect(user.page.locator(".st-key-header")).to_contain_text("One kiln")
        user.go("Map")
        user.await_plan()
        expect(user.total).to_contain_text("350")
        expect(user.site("W2")).to_be_visible()
        for page, text in [("Prices", "What a further tonne"), ("Results", "Emissions, and what"), ("Data", "Wood")]:
            user.go(page)
            user.sees(text)
        assert "Which woodlot supplies which kiln?" in user.export("Report", tmp_path).read_text("utf-8")
