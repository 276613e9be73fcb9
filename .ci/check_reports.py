"""Open every page under some folders in headless Chromium, wide and narrow, and look for faults."""

import argparse
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

WIDTHS = {"wide": 1000, "narrow": 380}

FIND_FAULTS = """() => {
  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  if (document.querySelector("script, img, iframe, link, object")) faults.push("markup became an element");
  if (!document.querySelector("h1 + .findings, .subtitle + .findings")) faults.push("no finding comes first");
  if (/\\bNaN\\b/.test(document.body.innerHTML)) faults.push("NaN is on the page");
  for (const panel of document.querySelectorAll(".panels > svg")) {
    const frame = panel.getBoundingClientRect();
    const texts = [...panel.querySelectorAll("text")].filter(text => text.textContent.trim());
    const name = i => `"${texts[i].textContent}"`;
    const boxes = texts.map(text => text.getBoundingClientRect());
    boxes.forEach((a, i) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(`${name(i)} is cut off`);
      boxes.slice(0, i).forEach((b, j) => {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 2 && down > 4) faults.push(`${name(i)} overlaps ${name(j)}`);
      });
    });
  }
  return faults;
}"""


def faults_of(browser: Browser, path: Path, text: str | None, screenshots: bool) -> list[str]:
    page = browser.new_page()
    requests: list[str] = []
    faults: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: faults.append(message.text))
    page.goto(path.resolve().as_uri())
    for name, width in WIDTHS.items():
        page.set_viewport_size({"width": width, "height": 800})
        faults += [f"{name}: {fault}" for fault in page.evaluate(FIND_FAULTS)]
        if screenshots:
            page.screenshot(path=path.with_name(f"{path.stem}-{name}.png"), full_page=True)
    faults += [f"it loads {url}" for url in requests[1:]]
    for link in page.eval_on_selector_all("a[href^='./']", "links => links.map(a => a.getAttribute('href'))"):
        if not (path.parent / link).exists():
            faults.append(f"the link to {link} is dead")
    if text is not None and text not in page.inner_text("body"):
        faults.append(f"{text} is not shown as text")
    page.close()
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--text", help="something that every page must show, letter for letter")
    parser.add_argument("--screenshots", action="store_true", help="save PNG files beside the pages")
    args = parser.parse_args()
    paths = sorted(path for folder in args.folders for path in folder.rglob("*.html"))
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        faults = [
            f"{p}: {fault}" for p in paths for fault in faults_of(browser, p, args.text, args.screenshots)
        ]
    print(*faults, f"{len(paths)} pages, {len(faults)} faults", sep="\n")
    return 1 if faults or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
