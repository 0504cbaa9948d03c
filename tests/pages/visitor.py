"""Work the dashboard's widgets without a browser, by their labels."""

import json
import re
from pathlib import Path
from unittest import mock

import streamlit as st
from streamlit.testing.v1 import AppTest

APP = Path(__file__).parents[2] / "app.py"
CASES = Path(__file__).parents[1] / "cases"


def as_read(markdown):
    """Return the text without the marks that keep it from being taken for Markdown."""
    return re.sub(r"\\([^\w\s]|_)", r"\1", markdown).replace("\u2060", "")


class Visitor:
    """One session. Every action runs the page again, which must not crash."""

    def __init__(self, page="explore", *, details=True, **link):
        self.details = details  # whether that fold is open
        self.app = AppTest.from_file(APP, default_timeout=300)
        self.app.query_params.update(link)
        self.open(page)

    def open(self, page):
        self.app.switch_page(f"pages/{page}.py")
        self.run()

    def run(self):
        for page in ("explore", "check", "surface", "many"):
            self.app.session_state[f"{page}:details"] = self.details
        with (
            mock.patch.object(st, "download_button", wraps=st.download_button) as downloads,
            mock.patch.object(st, "tabs", wraps=st.tabs) as tabs,
        ):
            self.app.run()
        self.files = {call.args[0]: call.args[1] for call in downloads.call_args_list}
        self.tab_keys = {
            label: call.kwargs["key"] for call in tabs.call_args_list for label in call.args[0]
        }
        assert not self.app.exception
        assert "Something went wrong" not in self.text

    @property
    def text(self):
        """All that the page says, in its tables and figures too."""
        return "\n".join(map(_words, [*self.app.main, *self.app.sidebar]))

    @property
    def link(self):
        return dict(self.app.query_params)

    def sees(self, *texts):
        for text in texts:
            pattern = text if isinstance(text, re.Pattern) else re.escape(text)
            assert re.search(pattern, self.text), f"{text} is not in:\n{self.text[:3000]}"

    def widget(self, label):
        elements = [*self.app.main, *self.app.sidebar]
        return next(one for one in elements if as_read(getattr(one, "label", "") or "") == label)

    def upload(self, name, content):
        content = content if isinstance(content, bytes) else content.encode()
        self.set("Upload a table", (name, content, "application/octet-stream"))

    def upload_case(self, name):
        self.upload(name, (CASES / name).read_bytes())

    def set(self, label, value):
        self.widget(label).set_value(value)
        self.run()

    def choose(self, label, part):
        """Choose the first entry of a list that holds this text."""
        self.set(label, next(entry for entry in self.widget(label).options if part in entry))

    def ask(self, question):
        if question in self.suited:
            self.set("What do you want to know?", question)
        else:
            self.widget("Other questions").click(question)
            self.run()

    @property
    def suited(self):
        """The questions that are in view."""
        return self.widget("What do you want to know?").options

    @property
    def headline(self):
        """The answer, or the question that the page asks first."""
        texts = (as_read(one.value) for one in self.app.main.markdown)
        return next((text[5:].split("\n")[0] for text in texts if text.startswith("#### ")), "")

    def change(self, column, role):
        if "Change" in (button.label for button in self.app.button):
            self.click("Change")
        self.set(column, role)

    def click(self, label):
        self.set(label, True)

    def open_tab(self, label):
        self.app.query_params.pop(self.tab_keys[label], None)
        self.app.session_state[self.tab_keys[label]] = label
        self.run()

    def download(self, label):
        return self.files[label]()


def _words(element):
    if element.type == "plotly_chart":
        return json.dumps(json.loads(element.proto.spec), ensure_ascii=False)
    if element.type in ("table", "dataframe"):
        return as_read(element.value.to_csv(sep=" ", index=False))
    proto = getattr(element, "proto", None)
    texts = (str(getattr(proto, name, "")) for name in ("label", "body", "code_text"))
    return " ".join(map(as_read, texts))
