"""The console in a real Chromium."""

import csv
import json
import os
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from http_support import ASSESS, JSSC_E, answer, send, url_of
from service_support import eventually
from support import blocks

MARKUP = "<img src=x onerror=alert(1)> 100%/#?"
PATIENCE_MS = 90_000
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(".drop").dispatchEvent(event);
}"""


@pytest.fixture(scope="module")
def browser():
    if not (program := os.environ.get("CHROMIUM") or shutil.which("chromium")):
        stop = pytest.fail if os.environ.get("REQUIRE_CHROMIUM") else pytest.skip
        stop("Chromium is not installed; .ci/install-chromium installs it")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--no-proxy-server"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def page(browser):
    """No test may meet a script's error, break the security policy, or fetch from elsewhere."""
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE_MS)
        page, faults, urls = context.new_page(), [], []
        page.on("pageerror", faults.append)
        page.on("console", lambda said: "Policy" in said.text and faults.append(said.text))
        page.on("request", lambda request: urls.append(request.url))
        yield page
    assert faults == []
    assert [url for url in urls if not re.match(r"(blob:)?http://127\.0\.0\.1:|data:", url)] == []


def field(page, name):
    return page.locator(f"[name={name}]:visible")


def choose_detail(page, web, code, **choices):
    page.goto(f"{web.url}#/assess")
    for name, words in {"code": code, **choices}.items():
        option = field(page, name).locator("option", has_text=re.compile(words)).first
        field(page, name).select_option(option.get_attribute("value"))


def assess(page):
    page.get_by_role("button", name="Assess").click()


def figure(page, label):
    return page.locator(".headline > div", has=page.get_by_text(label, exact=True)).locator("b")


def downloaded(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return started.value.path()


def test_a_dropped_file_gets_its_verdict_and_its_report(page, web):
    choose_detail(page, web, "Eurocode", joint="^Transverse attachment")
    expect(page.get_by_role("img", name="Sketch")).to_be_visible()
    for name, text in (("length_mm", "40"), ("gamma_mf", "1.25"), ("thickness_mm", "20")):
        field(page, name).fill(text)
    page.evaluate(DROP, ["gauge.csv", "G1 [MPa],G2 [MPa]\n0,0\n9,128\n0,0\n"])
    expect(page.locator("#reading")).to_contain_text("has several channels")
    field(page, "channel").fill("G2")
    field(page, "repeats").fill("5e5")
    assess(page)
    # Category 80 over 1.25 is 64 MPa, so 128 MPa has a life of 2e6 / 8.
    expect(figure(page, "Verdict")).to_have_text("FAIL")
    expect(figure(page, "Utilisation")).to_have_text("2")
    expect(page.locator("#reading")).to_contain_text("3 samples, from 0 to 128 MPa")
    expect(page.get_by_role("img", name="Spectrum on the S-N curve")).to_be_visible()

    request = json.loads(page.locator("#request").inner_text())
    options = {"joint": "transverse-attachment", "length_mm": 40, "gamma_mf": 1.25}
    assert request["damage"]["detail"] == {
        "code": "en1993-1-9",
        "thickness_mm": 20,
        "options": options,
    }
    assert request["damage"].keys() == {"detail", "loading"}
    assert answer(web.url, ASSESS, request)["utilisation"] == pytest.approx(2)

    page.get_by_text("Show it here").click()
    expect(page.frame_locator("iframe").locator("h1").first).to_contain_text("gauge.csv")
    assert "FAIL" in downloaded(page, "Download report").read_text("utf-8")

    field(page, "gamma_mf").fill("1,35")
    expect(page.locator(".headline")).to_have_count(0)
    assess(page)
    expect(page.locator("#result")).to_contain_text('gamma_mf: got "1,35"')
    expect(field(page, "gamma_mf")).to_be_focused()


def test_a_guess_in_a_pasted_spectrum_stands_beside_the_pass(page, web):
    choose_detail(page, web, "probe-code", category="^A$")  # a plugin that the console never saw
    page.locator("#pasted").fill("Range\tCycles\n100\t1000000\n")
    expect(page.get_by_role("table", name="Spectrum")).to_contain_text("1001×10⁶")
    assess(page)
    expect(figure(page, "Verdict")).to_have_text("PASS, in doubt")
    # In ksi, the ranges are 6.895 times as large.
    expect(page.locator("#result .critical")).to_contain_text("the utilisation is 164")
    page.get_by_text("How to read it").click()
    field(page, "unit").fill("MPa")
    assess(page)
    expect(figure(page, "Verdict")).to_have_text("PASS")
    expect(figure(page, "Utilisation")).to_have_text("0.5")


def test_a_rule_is_chosen_with_its_options(page, web):
    choose_detail(page, web, "Eurocode 3", category="^80$", rule="^Mori")
    page.locator("#pasted").fill("Range (MPa)\tCycles\n100\t1000000\n")
    field(page, "c").fill("-1")
    assess(page)
    expect(field(page, "c")).to_have_attribute("aria-invalid", "true")
    field(page, "rule").select_option("")
    expect(field(page, "c")).to_have_count(0)
    assess(page)
    expect(figure(page, "Utilisation")).to_have_text("0.977")  # (100/80)³ / 2


def submit(web, *requests):
    return answer(web.url, "JobService/SubmitJob", {"requests": requests})["job"]["id"]


def test_a_job_is_watched_to_its_end_and_downloaded(page, web):
    def case(id, cycles, **detail):
        loading = {"spectrum": {"range_mpa": [80], "cycles": [cycles]}}
        return {"id": id, "damage": {"detail": JSSC_E["detail"] | detail, "loading": loading}}

    id = submit(
        web,
        case("007", 1e5),
        case(MARKUP, 1e6, code="en1993-1-9", category="80"),
        case("=1+1", 2.0002e6),
        case("wrong", 1, category="Z"),
        {"id": "slow", "custom": {"check": "probe", "input": {"until": "job-may-end"}}},
    )
    page.goto(f"{web.url}#/jobs")
    page.get_by_role("link", name=id).click()
    expect(page.locator("#job-state")).to_have_text("Running")
    expect(page.get_by_role("button", name="Download CSV")).to_be_disabled()
    (web.folder / "job-may-end").touch()
    expect(page.locator("#job-state")).to_have_text("Done")
    expect(page.locator(".badge")).to_have_text(
        ["FAIL", "Refused", "PASS, in doubt", "PASS", "No verdict"]
    )
    expect(page.locator("tbody tr").first).to_contain_text("1.0001")
    expect(page.locator("tbody tr", has_text=MARKUP)).to_contain_text("partial-factor-unset")

    with downloaded(page, "Download CSV").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["id"] for row in rows] == ["'=1+1", "wrong", MARKUP, "'007", "slow"]
    assert (rows[2]["verdict"], float(rows[2]["utilisation"])) == (
        "PASS, IN DOUBT",
        pytest.approx(0.5),
    )
    report = downloaded(page, "Download report").read_text("utf-8")
    assert ("&lt;img" in report, "<img" in report, "partial-factor-unset" in report) == (
        True,
        False,
        True,
    )


def test_a_job_is_cancelled(page, web):
    id = submit(web, {"custom": {"check": "probe", "input": {"until": "never"}}})
    page.goto(f"{web.url}#/jobs/{id}")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".badge")).to_have_text("Cancelled")
    eventually(lambda: not web.waiting())


def test_a_monitor_s_alarm_is_seen(page, web):
    curve = {"reference_range_mpa": 100, "reference_cycles": 2e6, "slope": 3}
    spec = {"curve": curve, "sample_rate_hz": 1, "design_life_years": 100, "age_years": 0}
    for name, range_mpa in (("calm", 2), (MARKUP, 20), ("new", 0)):
        answer(web.url, "MonitorService/CreateMonitor", {"name": name, "spec": spec})
        if range_mpa:
            samples = {"name": name, "offset": 0, "stress_mpa": [0, range_mpa] * 2000}
            answer(web.url, "MonitorService/AppendSamples", samples)
    page.goto(web.url)
    expect(page.locator("tbody a")).to_have_text(["new", MARKUP, "calm"])
    expect(page.locator("tbody tr").first).to_contain_text("not known")
    expect(page.locator("tbody tr", has_text=MARKUP)).to_contain_text("short-life")
    page.get_by_role("link", name=MARKUP).press("Enter")
    expect(page.get_by_role("heading", name="Alarm: short-life")).to_be_visible()
    # 2.5e8 cycles of 20 MPa, at one in two seconds, take 15.8 years.
    expect(figure(page, "Remaining life")).to_have_text("15.8")
    expect(page.get_by_role("img", name="Damage, projected to the limit")).to_be_visible()
    page.goto(f"{web.url}#/monitors/new")
    expect(page.get_by_text("It has no samples yet")).to_be_visible()
    page.goto(f"{web.url}#/monitors/none")
    expect(page.get_by_role("alert")).to_contain_text("you have no monitor 'none'")


def test_the_token_is_asked_for_once_and_a_lost_server_is_shown(page, site):
    (site.folder / "tokens").write_text(token := "the-test-token-of-ann")
    server = site.serve("--http-listen", "127.0.0.1:0", "--tokens-file", "tokens", "--workers", 0)
    urls = []
    page.on("request", lambda request: urls.append(request.url))
    page.goto(url_of(server))
    for given, outcome in (("a-wrong-one", "does not know that token"), (token, "no monitors")):
        page.get_by_label("Token", exact=True).fill(given)
        page.keyboard.press("Enter")
        expect(page.get_by_text(outcome)).to_be_visible()
    page.reload()
    page.get_by_role("link", name="Jobs").click()
    expect(page.get_by_text("You have no jobs")).to_be_visible()
    assert not any(token in url for url in [*urls, page.url])
    site.kill(server)
    expect(page.get_by_role("alert")).to_contain_text("may be out of date")


def test_the_curve_the_life_and_the_cells_of_a_csv_file(page, web):
    page.goto(f"{web.url}#/nowhere")

    def run(module, function, *arguments):
        script = "async ([m, f, a]) => (await import(`/console/${m}.js`))[f](...a)"
        return page.evaluate(script, [module, function, list(arguments)])

    detail = {"code": "en1993-1-9", "category": "80"}
    curve = answer(web.url, ASSESS, {"damage": JSSC_E | {"detail": detail}})["damage"]["curve"]
    cycles, ranges_mpa = zip(*run("spectrum_plot", "curvePoints", curve, 2e6, 1e9), strict=True)
    limit_mpa = 80 * (2 / 5) ** (1 / 3)
    assert cycles == pytest.approx([2e6, 5e6, 1e8, 1e9])
    assert ranges_mpa == pytest.approx([80, limit_mpa, *[limit_mpa * (5 / 100) ** (1 / 5)] * 2])
    sound = {"damage": 0.5, "damage_limit": 1, "permissible_life_years": 200}
    for damage, verdict, remark in (
        (sound, "VERDICT_PASS", "years"),
        (sound, "VERDICT_FAIL", "years, but another check fails"),
        (sound | {"damage": 2}, "VERDICT_FAIL", "years"),
        (sound | {"shear": {}}, "VERDICT_PASS", "years, without shear"),
    ):
        life, *_ = run("verdict", "damageFigures", {"damage": damage, "verdict": verdict})
        assert life == ["Permissible life", "200", remark]
    for text in ("@a", "+1", " -a", "1-2", "3E5", "MAR1", "true", "12345678901234567"):
        assert run("job_views", "csvCell", text) == f'"\'{text}"'
    for text, cell in (
        ("a;=b", "a;'=b"),
        ('a "b"', 'a ""b""'),
        ("12", "12"),
        ("G1", "G1"),
        ("G-1", "G-1"),
    ):
        assert run("job_views", "csvCell", text) == f'"{cell}"'


def test_the_manual_s_javascript_from_a_listed_origin(page, web):
    (script,) = blocks("docs/http.md", "js")
    page.goto(f"{web.other_page}/")
    with page.expect_console_message(lambda said: "VERDICT" in said.text) as logged:
        page.add_script_tag(
            content=script.replace("http://127.0.0.1:8080/", web.url), type="module"
        )
    verdict, utilisation, *_ = logged.value.text.split()
    assert (verdict, float(utilisation)) == ("VERDICT_PASS", pytest.approx(0.5))


def test_the_page_has_a_strict_policy(web):
    policy = send(web.url, "GET", "/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_the_demo_shows_made_up_monitors_and_leaves_nothing(site):
    site.env |= {"WELDLIFE_DATA_DIR": "real-store", "TMPDIR": str(site.folder)}
    demo = site.start("demo")
    assert "made up" in demo.stdout.readline(), site.log_text()
    assert "Starting a server" in site.log_text()
    url = re.search(r"http://\S+", demo.stdout.readline())[0]
    monitors = answer(url, "MonitorService/ListMonitors", {})["monitors"]
    assert all(each["name"].startswith("Made-up") for each in monitors)
    alarms = {alarm["code"] for each in monitors for alarm in each["status"]["alarms"]}
    assert alarms >= {"short-life", "rate-jump"}
    demo.terminate()
    assert demo.wait(90) == 0
    assert [path.name for path in site.folder.iterdir()] == ["log"]
