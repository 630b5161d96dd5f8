"""The manual's links, paths, commands and flags, in the checkout and as it is installed."""

import re
from urllib.parse import unquote

import pytest
from harness import BUILD, ROOT, STAGES, commands, overtake, run

pytestmark = pytest.mark.quick

FOLDERS = "bridge cmake common docs examples planner python scripts tests tools".split()
FOLDERS += STAGES
FENCED = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
# [text](target), and the definition [name]: target.
LINK = re.compile(r"(?:\]\(|^\[[^]]+\]: +)([^)\s]+)", re.MULTILINE)


def pages(root):
    return sorted([*root.glob("*.md"), *root.glob("docs/*.md")])


def prose(page):
    return FENCED.sub("", page.read_text())


def anchors(page):
    """As GitHub makes them from the headings, with a number for each that is repeated."""
    found = set()
    for heading in re.findall(r"^#+ +(.*)", prose(page), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading.strip().lower())
        anchor = name = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{name}-{repeats}"
        found.add(anchor)
    return found


def local_links(page):
    links = LINK.findall(re.sub(r"`[^`]*`", "", prose(page)))
    return [unquote(link) for link in links if not re.match(r"[a-z]+:", link)]


def leads_somewhere(link, page, within):
    name, _, anchor = link.partition("#")
    target = (page.parent / name if name else page).resolve()
    if not (target.exists() and target.is_relative_to(within.resolve())):
        return False
    return not anchor or (target.suffix == ".md" and anchor in anchors(target))


def broken_links(root, within):
    return [
        f"{page.relative_to(root)}: {link}"
        for page in pages(root)
        for link in local_links(page)
        if not leads_somewhere(link, page, within)
    ]


def test_a_broken_link_would_be_found(tmp_path):
    (tmp_path / "outside.md").touch()
    root = tmp_path / "manual"
    (root / "docs").mkdir(parents=True)
    (root / "docs/a.md").write_text("# It's `x`, y\n## Twice\n## Twice\n```sh\n# comment\n```\n")
    good = ["docs", "docs/a.md#its-x-y", "docs/a.md#twice-1", "#top", "https://example.com/#x"]
    bad = ["b.md", "docs/a.md#comment", "docs/a.md#twice-2", "#twice", "../outside.md"]
    links = "".join(f"[a\nlink]({link})\n" for link in good + bad)
    (root / "README.md").write_text(f"# Top\n`f[0](x)`\n{links}[name]: c.md\n")
    assert broken_links(root, root) == [f"README.md: {link}" for link in [*bad, "c.md"]]


def test_every_link_holds_in_the_checkout():
    assert broken_links(ROOT, ROOT) == []


def test_every_link_holds_in_the_installed_manual(tmp_path):
    run("cmake", "--install", BUILD, "--prefix", tmp_path)
    manual = tmp_path / "share/doc/overtake"
    assert [page.name for page in pages(manual)] == [page.name for page in pages(ROOT)]
    assert broken_links(manual, tmp_path) == []


def test_the_readmes_table_lists_every_page():
    table = (ROOT / "README.md").read_text().split("\n## Manual\n")[1]
    listed = {ROOT / link for link in LINK.findall(table)}
    assert set(pages(ROOT)) - listed == {ROOT / "README.md"}


def test_every_path_that_is_named_exists():
    """In the manual, the code and the scripts."""
    # Not the tail of a longer path, nor a path in the build folder.
    path = re.compile(rf"""(?<![\w/.$<-])(?<!BUILD / ")(?:{'|'.join(FOLDERS)})/[\w/.*-]*[\w/*]""")
    files = [file for folder in (*FOLDERS, "data") for file in (ROOT / folder).rglob("*")]
    named = {
        (name, str(file.relative_to(ROOT)))
        for file in [*ROOT.glob("*.md"), *ROOT.glob("*.txt"), *ROOT.glob("*.yml"), *files]
        if file.is_file() and file.suffix not in (".gif", ".mcap", ".pyc")
        if file.name != "test_docs.py"
        for name in path.findall(file.read_text(errors="replace"))
    }
    assert len(named) > 50
    assert sorted(pair for pair in named if not any(ROOT.glob(pair[0]))) == []


def test_the_docs_use_only_real_commands_and_flags():
    helps = {name: overtake(name, "--help").stdout for name in commands()}
    used = 0
    for page in pages(ROOT):
        text = page.read_text()
        for name, rest in re.findall(r"(?:^|`|bin/)overtake ([a-z]+)([^`\n|#>&]*)", text, re.M):
            assert name in helps, f"{page}: {name}"
            for flag in re.findall(r"--[a-z-]+", rest.split(" -- ")[0]):
                assert re.search(rf"^  {flag} ", helps[name], re.M), f"{page}: {name} {flag}"
                used += 1
    assert used > 50


def test_the_man_page_has_exactly_the_commands_flags_and_variables():
    manual = (ROOT / "docs/overtake.1").read_text().replace("\\-", "-")
    section = manual.split(".SH COMMANDS")[1].split(".SH")[0]
    assert re.findall(r"^\.TP\n\.BI? (\w+)", section, re.MULTILINE) == commands()

    helps = "".join(overtake(name, "--help").stdout for name in commands())
    for name in ("bridge", *STAGES):
        helps += run(BUILD / f"bin/overtake-{name}", "--help").stdout
    flags = set(re.findall(r"^  (--[a-z-]+)", helps, re.MULTILINE))
    assert set(re.findall(r"--[a-z][a-z-]*", manual)) == flags | {"--version"}
    variable = re.compile(r"OVERTAKE_\w+")
    assert set(variable.findall(manual)) == {*variable.findall(helps), "OVERTAKE_PYTHON"}
