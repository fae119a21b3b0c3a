"""Fills in the editor's forms as a browser would."""

import html
import re
from html.parser import HTMLParser

from django.urls import reverse

from zos_web.systems.models import System
from zos_web.systems.sections import SECTIONS


class Form(HTMLParser):
    """The values that a browser would send from the form `record` of a page."""

    def __init__(self, response):
        super().__init__()
        self.values, self.inside, self.templates, self.open = {}, False, 0, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        attrs = dict(attributes)
        self.inside |= tag == "form" and attrs.get("id") == "record"
        self.templates += tag == "template"
        if not self.inside or self.templates:
            return
        if tag == "input" and (attrs["type"] not in ("radio", "checkbox") or "checked" in attrs):
            value = attrs.get("value", "on" if attrs["type"] == "checkbox" else "")
            value = re.sub("[\r\n]", "", value) if attrs["type"] == "text" else value
            self.values.setdefault(attrs["name"], []).append(value)
        elif tag in ("select", "textarea"):
            self.open = tag, attrs["name"]
        elif tag == "option" and self.open and ("selected" in attrs or self.open[1] not in self.values):
            self.values[self.open[1]] = [attrs["value"]]

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = [re.sub("\r?\n", "\r\n", data.removeprefix("\n"))]

    def handle_endtag(self, tag):
        self.templates -= tag == "template"
        self.inside &= tag != "form"
        if tag in ("select", "textarea"):
            self.open = None


def send(person, url, changes=None, page=None, language="en", to=None):
    """Opens the form, unless `page` has it already, and sends it with these changes."""
    headers = {"Accept-Language": language}
    values = Form(page or person.pages.get(url, headers=headers)).values
    return person.pages.post(to or url, {**values, **(changes or {})}, headers=headers)


def part_url(system, section, name):
    return SECTIONS[section].rows(system).get(name=name).get_absolute_url()


def url(route, system, *args):
    return reverse(f"systems:{route}", args=[system.id, *args])


def stored(system):
    return System.objects.get(id=system.id).head.document


def text_of(response):
    return html.unescape(response.content.decode())


def errors_of(response):
    assert response.status_code == 422
    return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}
