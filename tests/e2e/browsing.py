"""The viewer as a process, and its page in headless Chromium."""

from harness import OVERTAKE, Process, free_port, wait_for

# How many pixels of a canvas are near a colour, and how far across it they lie.
COUNT_PIXELS = """
const [id, wanted] = arguments, canvas = document.getElementById(id);
const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
let count = 0, sum = 0;
for (let i = 0; i < data.length; i += 4) {
  if (wanted.every((value, k) => Math.abs(data[i + k] - value) < 6) && data[i + 3] > 200) {
    count++;
    sum += (i / 4) % canvas.width;
  }
}
return [count, sum / Math.max(count, 1) / canvas.width];
"""


class Viewer(Process):
    def __init__(self, *flags, port=None):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        super().__init__(OVERTAKE, "view", "--http-port", self.port, *flags)
        self.wait_to_say(self.url)


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.run = driver.execute_script

    def text(self, name):
        return self.run("return document.getElementById(arguments[0]).innerText", name)

    def shows(self, name, text):
        wait_for(lambda: text in self.text(name))

    def pixels(self, colour, canvas="road"):
        return self.run(COUNT_PIXELS, canvas, colour)

    def press(self, keys):
        self.driver.find_element("tag name", "body").send_keys(keys)

    def errors(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]


def open_chromium(webdriver):
    options = webdriver.ChromeOptions()
    for flag in "headless", "no-sandbox", "disable-dev-shm-usage", "disable-background-networking":
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "WARNING"})
    service = webdriver.chrome.service.Service("/usr/bin/chromedriver")
    return webdriver.Chrome(options=options, service=service)
