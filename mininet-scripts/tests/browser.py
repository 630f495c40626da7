"""A headless Chromium, and ways to wait for what a page shows."""

import contextlib
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from sidestep_lab.errors import LabError
from sidestep_lab.polling import wait_until

FLAGS = ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--window-size=1400,1150")


def find_program(name):
    if path := shutil.which(name):
        return path
    raise LabError(f"{name} is not installed; `make web-packages` installs what the tests need")


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = find_program("chromium")
        # As root, Chromium does not start with its sandbox.
        for flag in FLAGS + (("--no-sandbox",) if os.geteuid() == 0 else ()):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(find_program("chromedriver")), options=options)

    def close(self):
        self.driver.quit()

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Read in one step, so a refresh cannot come between. Without the marks that only steer the layout."""
        found = self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map((element) => element.textContent)", selector)
        return [text.translate({0x2068: None, 0x2069: None, 0xa0: " "}) for text in found]

    def wait_for_text(self, selector, *parts):
        def lacking():
            text = " ".join(self.texts(selector))
            return None if all(part in text for part in parts) else f"it says {text[:600]!r}"

        wait_until(f"{selector} to say {parts}", lacking, interval=0.1)

    def wait_for_count(self, selector, count):
        wait_until(f"{count} of {selector}", lambda: len(self.texts(selector)) != count, interval=0.1)

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def fill(self, form, **fields):
        for name, value in fields.items():
            field = self.find(f"{form} [name={name}]")
            field.clear()
            field.send_keys(value)

    @contextlib.contextmanager
    def offline(self):
        self.driver.set_network_conditions(offline=True, latency=0, throughput=0)
        try:
            yield
        finally:
            self.driver.delete_network_conditions()

    def errors(self):
        """What the console has had since the last call, less failed requests, which the page shows itself."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["source"] != "network"]
