"""In Chromium: figures that are easy to mistake for a yearly chance go in through the forms, and come out true."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import check_accessibility
from tests.systems.drawing import node, paste, ready
from tests.systems.test_browser import box, computed, press


@pytest.fixture(scope="module")
def expert(site):
    return site.account()


def radio(page, name):
    return page.get_by_role("radio", name=re.compile(f"^{name}"))


def headline(page):
    return page.locator(".answer").first


def start(page, outcome, cause):
    """Takes the guided route as far as the cause's evidence."""
    press(page, "New system")
    box(page, "Name of the system").fill("Workshop")
    box(page, "What outcome do you fear?").fill(outcome)
    press(page, "Start building")
    ready(page)
    paste(page, cause)
    node(page, cause).click()
    expect(radio(page, "How often it happens")).to_be_visible()
    expect(radio(page, "Probability")).to_have_count(0)


def test_a_share_of_days_is_no_yearly_chance_until_the_days_are_counted(visit, site, expert):
    page = visit(site, expert, "en")
    start(page, "Injury", "slip")
    radio(page, "Its chance in a year").check()
    expect(radio(page, "Counted cases")).to_have_count(0)
    radio(page, "Its chance on one occasion").check()
    radio(page, "Counted cases").check()
    box(page, "Cases").fill("26")
    box(page, "Trials").fill("14 760")
    check_accessibility(page)
    computed(page, site, expert, "Compute")
    expect(headline(page)).to_contain_text("occasion")
    expect(headline(page)).not_to_contain_text("years")

    page.get_by_role("link", name=re.compile("how many times a year", re.IGNORECASE)).first.click()
    box(page, "The job or occasion").fill("A person's working day")
    box(page, "How many times a year").fill("14 760")
    check_accessibility(page)
    press(page, "Save")
    computed(page, site, expert, "Compute")
    expect(headline(page)).to_contain_text("26 times a year")


def test_a_pump_that_fails_often_costs_its_loss_each_time(visit, site, expert):
    page = visit(site, expert, "en")
    start(page, "Stoppage", "pump")
    radio(page, "How often it happens").check()
    box(page, "How many times a year").fill("1e-3*8760")
    node(page, "Stoppage").click()
    page.get_by_label("Kind of damage").fill("Downtime")
    box(page, "Loss").fill("100 000")
    computed(page, site, expert, "Compute")
    expect(headline(page)).to_contain_text(re.compile(r"8\.(76|8) times a year"))
    expect(page.locator(".stat", has_text="Expected loss").first).to_contain_text("876,000")


def test_the_bar_fire_costs_no_more_than_its_ceiling_and_each_protection_lowers_that(visit, site, expert):
    page = visit(site, expert, "en")
    press(page, "New system")
    press(page, "Bar fire")
    result = computed(page, site, expert, "Compute")
    expect(headline(page)).to_contain_text("6,300,000 years")
    expect(page.locator(".stat", has_text="Net premium").first).to_contain_text("3.18")
    assert result["premium"]["net"] == pytest.approx(result["premium"]["by_basis"]["ceiling"])
    assert [effect["premium_change"] < 0 for effect in result["protection"]["effects"].values()] == [True] * 3
