"""Windows under wine, ARM under qemu and the page in Chromium, against this machine's command."""
import os
import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

import samples
from harness import FIELD_FILES, run, wait_until
from test_layers import MOVE

pytestmark = pytest.mark.platforms
CHROMIUM = ["--headless=new", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            *["--no-sandbox"] * (os.geteuid() == 0)]
CHOICES = [*MOVE, "--model", "MREFGEO2026", "--no-database", "--issued", "2026-01-02"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    environment = {**os.environ, "WINEPREFIX": str(tmp_path_factory.mktemp("wine")), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
    yield environment
    run("wineserver", "--wait", env=environment)


@pytest.mark.parametrize("platform", ["windows", "arm"])
def test_the_same_files(downloads, wine, tmp_path, platform):
    program = ["wine", downloads / "windows/mrefgeo.exe"] if platform == "windows" else ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", downloads / "arm/mrefgeo"]
    names = samples.write_all(tmp_path) + [shutil.copy(FIELD_FILES / name, tmp_path).split("/")[-1] for name in ("ibge_ppp.sum", "rover.nmea", "sigef_dms.csv")]
    (tmp_path / "chile.csv").write_text("name,lat,lon,h\n" + "".join(f"P{i},{-38 + i * 0.017},{-71 + i % 7 * 0.3},{i}\n" for i in range(1000)))
    for command, folder in (["mrefgeo"], "here"), (program, "saída"):
        run(*command, *CHOICES, "-o", f"{folder}/", *names, cwd=tmp_path, env=wine)
        run(*command, *CHOICES, "--from-srid", 31983, "-o", f"{folder}/a.dxf", "a.dxf", cwd=tmp_path, env=wine)
        run(*command, *CHOICES, "--shifts", "-o", f"{folder}/chile.csv", "chile.csv", cwd=tmp_path, env=wine)
        run(*command, *CHOICES, "--lang", "pt", "-o", f"{folder}/relatório.html", "ação.csv", cwd=tmp_path, env=wine)
    assert contents(tmp_path / "saída") == contents(tmp_path / "here") and len(contents(tmp_path / "here")) > 15
    with pytest.raises(AssertionError, match="não foi possível ler é.csv"):
        run(*program, *CHOICES, "--lang", "pt", "-o", "saída/", "ação.csv", "é.csv", cwd=tmp_path, env=wine)
    assert contents(tmp_path / "saída") == contents(tmp_path / "here")


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    for argument in *CHROMIUM, "--disable-dev-shm-usage", "--window-size=1280,900", f"--user-data-dir={tmp_path}/profile":
        options.add_argument(argument)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path / "saved"), "profile.default_content_setting_values.automatic_downloads": 1})
    driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
    yield driver
    driver.quit()


def fill(browser, page, **values):
    browser.get(page.as_uri())
    wait_until(lambda: "ready" in browser.find_element("tag name", "body").get_attribute("class"))
    for name, value in {"from": "IGb20", "t0": "2025.5", **values}.items():
        browser.find_element("id", name).send_keys(str(value))
    wait_until(lambda: browser.find_element("id", "outcome").is_displayed() or browser.find_elements("class name", "error"))


@pytest.mark.parametrize("name", ["ação.csv", "a.xlsx", "a.kmz", "a.zip"])
def test_the_page_gives_the_commands_file(downloads, browser, tmp_path, name):
    samples.write_all(tmp_path)
    run("mrefgeo", *CHOICES, "-o", "here/", name, cwd=tmp_path)
    fill(browser, downloads / "mrefgeo.html", files=tmp_path / name)
    browser.find_element("id", "download").send_keys("\n")
    wait_until(lambda: (tmp_path / "saved" / name).exists())
    assert (tmp_path / "saved" / name).read_bytes() == (tmp_path / "here" / name).read_bytes()
    assert (downloads / "mrefgeo.html").stat().st_size < 5e6 and not re.search("https?://", (downloads / "mrefgeo.html").read_text())


def test_the_page_with_many_points_and_with_a_mistake(downloads, browser, tmp_path):
    (tmp_path / "many.csv").write_text("name,lat,lon\n" + "".join(f"P{i},{-20 + i * 1e-4:.7f},-47.25\n" for i in range(100000)))
    fill(browser, downloads / "mrefgeo.html", files=tmp_path / "many.csv")
    assert browser.find_element("id", "count").text.startswith("100000") and len(browser.find_elements("css selector", "#rows tr")) == 200
    fill(browser, downloads / "mrefgeo.html", lang="Português", t0="", pasted="nome;lat;lon\nA;-22,5;-47,25")
    assert 'Informe "Data do levantamento"' in browser.find_element("id", "messages").text


@pytest.mark.parametrize("count", [1, 60, 130])
def test_the_printed_report_keeps_its_columns(tmp_path, count):
    (tmp_path / "a.csv").write_text("name,lat,lon,h\n" + "".join(f"P{i},{-22.5 + i * 1e-4:.7f},-47.25,600\n" for i in range(count)))
    run("mrefgeo", *CHOICES, "--lang", "pt", "--title", "Lote 7", "--surveyor", "Equipe", "-o", "a.html", "a.csv", cwd=tmp_path)
    run("chromium", *CHROMIUM, f"--user-data-dir={tmp_path}/profile", "--no-pdf-header-footer", "--print-to-pdf=a.pdf", "a.html", cwd=tmp_path)
    text, seen = run("pdftotext", "-layout", tmp_path / "a.pdf", "-"), 0
    for page in text.split("\f"):
        for row in re.finditer(r"^( *P\d+ +-3\d\d,\d)( +\d\d,\d)", page, re.M):
            header = re.findall(r"^(.*Norte)( +Leste)", page[:row.start()], re.M)[-1]
            assert abs(len(row[1]) - len(header[0])) < abs(len(row[1]) - len("".join(header)))
            seen += 1
    assert seen == count
    assert all(words in text for words in ("Lote 7", "Equipe", "Assinatura", "não é oficial", run("sha256sum", tmp_path / "a.csv")[:16], "1.3.0"))
