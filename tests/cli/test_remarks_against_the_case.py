"""A note that contradicts the case beside it must not leave a quiet pass."""

import csv

import pytest

from support import run

YEAR_S = 365.25 * 86400
USUAL = {"code": "en1993-1-9", "category": 80, "thickness_mm": 20, "gamma_mf": 1, "gamma_ff": 1}
USUAL |= {"scf": 1, "range_mpa": 78, "cycles": 4e4, "duration_s": YEAR_S}
USUAL |= {"required_life_years": 50}
A_DAY = {"range_mpa": 120, "cycles": 1, "duration_s": 86400}
AGAINST, FACTOR = "remark-contradicts", "calibration-factor"
# Each note, what its row gives, what the note means, and the notice.
NOTES = {
    "γFf = 1.2": ({}, {"gamma_ff": 1.2}, AGAINST),
    "gamma_Mf: 1.35": ({}, {"gamma_mf": 1.35}, AGAINST),
    "λ = 2.0": ({"range_mpa": 45}, {"scf": 2}, AGAINST),
    "λ1 = 2.5; λ2 = 0.8": ({"range_mpa": 45}, {"scf": 2}, AGAINST),
    "SCF = 1.5; λ = 1.5": ({"range_mpa": 45, "scf": 1.5}, {"scf": 2.25}, AGAINST),
    "Design life 120 years": ({}, {"required_life_years": 120}, AGAINST),
    "Detail category 71": ({}, {"category": 71}, AGAINST),
    "cover plate end, cat. 45": ({}, {"category": 45}, AGAINST),
    "Impact factor I = 0.30": ({}, {"scf": 1.3}, FACTOR),
    "Non-load-carrying bearing stiffener FAT 56": ({}, {"category": 56}, AGAINST),
    "Design life 99 years for steel and concrete": ({}, {"required_life_years": 99}, AGAINST),
    "Flange without grinding FAT 56": ({}, {"category": 56}, AGAINST),
    "Including the cover plate, FAT 56": ({}, {"category": 56}, AGAINST),
    "t = 60 mm": ({"code": "iiw", "category": "FAT80"}, {"thickness_mm": 60}, AGAINST),
    "IM = 33 %": ({}, {"scf": 1.33}, FACTOR),
    "Add 30 % for impact": ({}, {"scf": 1.3}, FACTOR),
    "1+φ = 1.2": ({}, {"scf": 1.2}, FACTOR),
    "40 trains per day": (A_DAY, {"cycles": 40}, "cycles-per-event"),
    "Data coverage 60 %": ({}, {"cycles": 4e4 / 0.6}, "multiplier-unused"),
    "shear stress in the web": (
        {"range_mpa": 100, "cycles": 15e3},
        {"options.stress": "shear"},
        "stress-unset",
    ),
}
HARMLESS = [
    "Includes γFf = 1.2",
    "λ = 2.0 included",
    "Design life 50 years",
    "Remaining service life 120 years",
    "Web t = 20 mm; flange t = 60 mm",
    "Upgraded from FAT 56",
    "Asphalt thickness 80 mm",
    "Shear stress is negligible",
    "Not in seawater",
    "80 mm thick asphalt surfacing",
    "Non-corrosive environment",
    "γF = 1.35 for ULS",
    "FAT 56 before grinding",
    "t = 25 mm",
    "DC = 62 MPa",
    "Vehicle impact 0.5 m from the weld",
    "λ1 = 2.5; λ2 = 1.0; λmax = 1.0",
    "UT coverage 20 %",
    "Max shear stress 12 MPa",
    "Creep φ = 1.85",
    "Bar φ = 1.25 mm",
]


@pytest.fixture(scope="module")
def summary(tmp_path_factory):
    rows = [USUAL | {"note": note} for note in HARMLESS]
    for note, (given, meant, _) in NOTES.items():
        own = USUAL | given | {"note": note}
        if own["code"] == "iiw":
            own |= {"gamma_mf": "", "gamma_ff": "", "gamma_m": 1, "options.amplitude": "variable"}
            own |= {"cycles": 2e4}
        rows += [own, own | meant]
    folder = tmp_path_factory.mktemp("notes")
    with (folder / "d.csv").open("w", encoding="utf-8", newline="") as file:
        names = ["id", *dict.fromkeys(name for row in rows for name in row)]
        writer = csv.DictWriter(file, names)
        writer.writeheader()
        writer.writerows(row | {"id": f"D{index}"} for index, row in enumerate(rows))
    flags = "--summary out.csv"
    done = run("assess", "d.csv", *flags.split(), cwd=folder)
    assert done.returncode == 1, done.stdout + done.stderr
    with (folder / "out.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("note", NOTES)
def test_a_note_that_is_stricter_than_its_row(summary, note):
    at = len(HARMLESS) + 2 * list(NOTES).index(note)
    doubted, meant = summary[at : at + 2]
    assert (doubted["verdict"], meant["verdict"]) == ("PASS", "FAIL")
    assert NOTES[note][2] in doubted["critical"]


@pytest.mark.parametrize("note", HARMLESS)
def test_a_note_that_agrees_or_is_about_something_else(summary, note):
    row = summary[HARMLESS.index(note)]
    assert (row["verdict"], row["critical"]) == ("PASS", "")


def test_an_accepted_notice_shows_beside_every_verdict(tmp_path):
    rows = "".join(f"{name},en1993-1-9,80,20,78,2e6\n" for name in "ABC")
    (tmp_path / "d.csv").write_text(f"id,code,category,thickness_mm,range_mpa,cycles\n{rows}")
    flags = "--accept partial-factor-unset --summary out.csv --report out.html"
    done = run("assess", "d.csv", *flags.split(), cwd=tmp_path)
    assert "3 PASS, 3 with an accepted notice" in done.stdout
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert {row["accepted"] for row in csv.DictReader(file)} == {"partial-factor-unset"}
    page = (tmp_path / "out.html").read_text()
    assert (page.count("PASS, notice accepted"), page.count("with accepted notices")) == (3, 4)


def test_lorries_that_a_line_s_title_gives(tmp_path):
    (tmp_path / "l.csv").write_text("# Nobs = 2e6\nx [m],S [MPa/kN]\n0,0\n10,0.08\n20,0\n")
    names = "id,code,category,thickness_mm,gamma_mf,required_life_years,influence_line_file,model"
    rows = [f"{n},en1993-1-9,71,20,1.35,100,l.csv,en1991-2-flm4,long-distance,{n}" for n in (2, 1)]
    (tmp_path / "d.csv").write_text("\n".join([f"{names},model.mix,model.traffic_category", *rows]))
    run("assess", "d.csv", "--summary", "out.csv", cwd=tmp_path)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        found = [(row["verdict"], row["critical"]) for row in csv.DictReader(file)]
    assert found == [("PASS", AGAINST), ("FAIL", "")]


def test_a_semicolon_in_the_note_of_an_only_row(tmp_path):
    text = "id,code,category,range_mpa,cycles,note\nA,iiw,FAT71,20,1e5,stiffener; see drawing\n"
    (tmp_path / "d.csv").write_text(text)
    assert run("assess", "d.csv", cwd=tmp_path).stdout.startswith("A: PASS")
