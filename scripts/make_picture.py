#!/usr/bin/python3
"""Films an overtake in the viewer, for the README. Needs `scripts/bootstrap optional`."""

import argparse
import base64
import io
import json
import subprocess
import tempfile
import time
from pathlib import Path

from PIL import Image
from selenium import webdriver

ROOT = Path(__file__).resolve().parents[1]
OVERTAKE = ROOT / "build/bin/overtake"
WIDTH, HEIGHT = 1100, 620
BEFORE, SECONDS, RATE = 1, 7, 7
COLOURS = 40


def record(path: Path) -> float:
    """Returns the time of the first lane change at speed."""
    subprocess.run([OVERTAKE, "drive", "--laps", "0.3", "--record", path], check=True)
    facts = json.loads(subprocess.check_output([OVERTAKE, "inspect", path, "--json"]))
    changes = [moment["time"] for moment in facts["moments"] if moment["kind"] == "lane change"]
    return float(next(when for when in changes if when > 20))


def film(url: str, start: float) -> list[Image.Image]:
    options = webdriver.ChromeOptions()
    options.arguments.extend(["--headless", "--no-sandbox", "--disable-background-networking"])
    service = webdriver.chrome.service.Service("/usr/bin/chromedriver")
    shots = []
    with webdriver.Chrome(options=options, service=service) as browser:
        size = {"width": WIDTH, "height": HEIGHT, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        browser.get(f"{url}#t={start}")
        time.sleep(2)
        for step in range(SECONDS * RATE):
            browser.execute_script(
                "const bar = document.getElementById('position'); bar.value = arguments[0];"
                "bar.dispatchEvent(new Event('input'))", start + step / RATE,
            )
            time.sleep(0.2)
            picture = base64.b64decode(browser.get_screenshot_as_base64())
            shots.append(Image.open(io.BytesIO(picture)).convert("RGB"))
    return shots


def save(shots: list[Image.Image], path: Path) -> None:
    """With one palette and no dithering, what stands still costs nothing."""
    palette = shots[len(shots) // 3].quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *rest = (shot.quantize(palette=palette, dither=Image.Dither.NONE) for shot in shots)
    first.save(path, save_all=True, append_images=rest, duration=1000 // RATE, loop=0)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder, "drive.mcap")
        change = record(recording)
        words = [str(OVERTAKE), "view", recording.name, "--http-port", "18567", "--quiet"]
        with subprocess.Popen(words, cwd=folder) as viewer:
            try:
                shots = film("http://127.0.0.1:18567/", change - BEFORE)
            finally:
                viewer.terminate()
    save(shots, ROOT / "docs/overtake.gif")


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    main()
