"""Spectra, matrices and S-N tests, in text and in workbooks."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import weldlife as wl
from weldlife_cli.cases.case_files import read_requests
from weldlife_files.formats.opening import as_table, open_data
from weldlife_files.records.sn_tests import read_tests
from weldlife_files.table.options import ReadOptions


def bands(spectrum):
    return sorted(zip(spectrum.range_mpa.round(9).tolist(), spectrum.cycles.tolist(), strict=True))


def doubts(loading):
    return {notice.code: notice.stricter for notice in loading.notices if notice.stricter}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Stress (MPa),Number\n40,2000\n80,5000\n", {"stress_is": "range"}),
        ("No,Range [MPa],Qty\n1,40,2000\n2,80,4000\n3,80,1000\n", {}),
        ("S [MPa],N\n20,2000\n40,5000\n", {"stress_is": "amplitude"}),
        ("Sampling rate: 50 Hz\nStress [MPa],Cycles\n40,2000\n80,5000\n", {"stress_is": "range"}),
        ("range_mpa,kilocycles\n40,2\n80,5\n", {}),
        ("Range [MPa],Cycles [Mcycles]\n40,0.002\n80,0.005\n", {}),
        ("Schwingbreite [MPa];Lastspiele [Tsd.]\n40;2\n80;5\n", {}),
        ("range_mpa,N (×10³)\n40,2\n80,5\n", {}),
        ("range_mpa,cycles (x1000)\n40,2\n80,5\n", {}),
        ("range_mpa,cycles,cumulative cycles\n80,5000,5000\n40,2000,7000\n", {}),
        ("range_mpa,Lorries\n40,2000\n80,5000\n", {"cycles_column": "lorries"}),
        ("40 2000\n80 5000\n", {"cycles_column": 2, "stress_is": "range", "unit": "MPa"}),
        ("R,Smax [MPa],cycles\n0.5,80,2000\n-1,40,5000\n", {}),
        ("stress_ratio,stress_max_mpa,cycles\n0,40,2000\n5,-20,5000\n", {}),
        ("range_mpa,cycles\n40 MPa,2000\n80MPa,5000\n", {}),
        ("range/mean [MPa],-10,10,Total\n40,500,1500,2000\n80,,5000,5000\n", {}),
        ("Mean \\ Range (MPa);40;80\n-5;2000;0\n5;0;5000\nSum;2000;5000\n", {}),
        ("amplitude/mean (MPa),-10,10\n20,2000,0\n40,0,5000\n", {}),
        ("from/to [MPa],-20,20,60\n-20,0,1500,5000\n20,500,0,0\n", {}),
    ],
)
def test_spectra(load, content, options):
    spectrum = load(content, **options)
    totals = {40: 0, 80: 0}
    for range_mpa, cycles in bands(spectrum):
        totals[range_mpa] += cycles
    assert (totals, doubts(spectrum)) == (pytest.approx({40: 2000, 80: 5000}), {})


def test_means_come_from_a_matrix_or_a_ratio(load):
    matrix = load("range/mean [MPa],-10,30\n40,1,2\n80,0,3\n", with_means=True)
    assert (matrix.range_mpa.tolist(), matrix.mean_mpa.tolist()) == ([40, 40, 80], [-10, 30, 30])
    assert load("R,Smax [MPa],cycles\n0.5,80,1\n", with_means=True).mean_mpa.tolist() == [60]


def test_cycles_in_a_stated_time_give_the_duration(load):
    assert load("range_mpa,cycles per day\n40,200\n").duration_s == 86400


@pytest.mark.parametrize(
    ("content", "code", "factors"),
    [
        ("range/mean [MPa],40,80\n10,0,0\n20,5,0\n", "matrix-orientation", (2, 1)),
        ("range_mpa,cycles\n0,7\n10,1\n", "bins-from-zero", ((7 + 8) ** (1 / 3), 1)),
        ("range_mpa,cycles,Repeats\n80,1000,50\n", "multiplier-unused", (1, 50)),
        ("range_mpa,cycles,SCF\n80,1000,1.5\n", "multiplier-unused", (1.5, 1)),
        ("R,Smax [MPa],cycles\n10,200,5\n", "compressive-ratio", (10, 1)),
    ],
)
def test_a_spectrum_that_may_be_worse(load, content, code, factors):
    stricter = doubts(load(content))[code]
    assert (stricter.range_factor, stricter.cycle_factor) == pytest.approx(factors)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Stress [MPa],Lorries\n40,2000\n60,500\n80,30\n", {"channel": "stress"}),
        (
            "Date,Stress [MPa],Cycles\n2024-03-13,40,9\n2024-03-14,80,5\n2024-03-15,60,7\n",
            {"channel": "stress"},
        ),
        ("Stress (MPa),Number\n120,1\n100,2\n80,3\n", {}),
        ("20,900\n40,500\n60,700\n80,3\n", {"decimal": "point", "unit": "MPa"}),
    ],
)
def test_a_spectrum_that_is_read_as_a_history_does_not_pass_quietly(load, content, options):
    assert list(doubts(load(content, **options))) == ["may-be-spectrum"]
    assert not doubts(load(content, **options, cycles_column="none"))


@pytest.fixture
def tests_in(tmp_path):
    def tests_in(content, **given):
        (tmp_path / "tests").write_text(content, encoding="utf-8")
        with open_data(tmp_path / "tests", options := ReadOptions(**given)) as file:
            return read_tests(as_table(file, options), options)

    return tests_in


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("range,cycles\n400,1e5\n400,1e5\n200,>2000000\n", {}),
        ("400\t100000\n400\t100000\n200\t2000000+\n", {}),
        ("100000;400;failure\n100000;400;failure\n2000000;200;runout\n", {}),
        ("range,cycles\n400,1e5\n400,1e5\n200,2e6\n", {"runout_cycles": 2e6}),
        ("range,kilocycles,event,count\n400,100,Failure,2\n200,2000,Right,1\n", {}),
        ("stress_ratio,stress_max,Nf\n-1,200,1e5\n-1,200,1e5\n-1,100,≥2e6\n", {}),
    ],
)
def test_tests(tests_in, content, options):
    found = [tuple(test.values()) for test in tests_in(content, **options).fields["tests"]]
    assert found == [(400, 1e5, False), (400, 1e5, False), (200, 2e6, True)]


def test_doubtful_tests(tests_in):
    tied = tests_in("range_mpa,cycles\n400,1e5\n200,5e6\n190,5e6\n").reading.notices
    assert [(n.code, n.severity) for n in tied] == [("no-runouts", "critical")]
    with pytest.raises(wl.InputError, match="too small for lives"):
        tests_in("range_mpa,count\n400,1\n200,2\n190,1\n")


HEADER = ["id", "code", "category", "scf", "repeats", "range_mpa", "cycles"]
ROWS = [["a", "iiw", "FAT80", 1.5, 50, 10, 2e4], ["a", "iiw", "FAT80", 1.5, 50, 60, 2e4]]


def outcome(path):
    (found,) = read_requests(path)
    return found.error.message if hasattr(found, "error") else found


def by_openpyxl(path, change):
    book = openpyxl.Workbook()
    for row in [HEADER, *ROWS]:
        book.active.append(row)
    change(book.active)
    book.save(path)
    return path


def by_xlwt(path, change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Details", cell_overwrite_ok=True)
    for number, row in enumerate([HEADER, *ROWS]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    change(sheet)
    book.save(path)
    return path


def as_ods(path, last_repeats, first_repeats=""):
    def cell(value, more=""):
        kind = f'o:value-type="float" o:value="{value}"'
        kind = 'o:value-type="string"' if isinstance(value, str) else kind
        return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"

    rows = [list(map(cell, row)) for row in [HEADER, *ROWS]]
    rows[1][4], rows[2][4] = cell(50, first_repeats), last_repeats
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheet = f'<table:table table:name="Details">{body}</table:table>'.replace(" o:", " office:")
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        content = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{content}</office:document-content>"
        )
    return path


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    def merge_xls(sheet):
        sheet.write_merge(1, 2, 4, 4, 50)

    for path in (
        by_openpyxl(tmp_path / "a.xlsx", lambda sheet: sheet.merge_cells("E2:E3")),
        by_openpyxl(tmp_path / "b.xlsx", lambda sheet: sheet.merge_cells("A2:A3")),
        by_xlwt(tmp_path / "a.xls", merge_xls),
        as_ods(tmp_path / "a.ods", "<table:covered-table-cell/>", 'table:number-rows-spanned="2"'),
    ):
        spectrum = outcome(path).damage.loading.spectrum
        assert (spectrum.repeats, list(spectrum.range_mpa)) == (50, [10, 60])


def test_a_cell_with_no_true_value_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("G3", "=2*10000")
    error = '<table:table-cell table:formula="of:=1/0" office:value-type="string"'
    error += ' office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>'
    for path, words in (
        (tmp_path / "zero.xlsx", "column cycles: got '#FORMULA"),
        (
            by_openpyxl(tmp_path / "a.xlsx", lambda s: s.cell(3, 5, "=5*10")),
            "repeats: got '#FORMULA",
        ),
        (
            by_openpyxl(tmp_path / "b.xlsx", lambda s: s.cell(3, 3, "#REF!")),
            "category: got '#REF!'",
        ),
        (
            by_openpyxl(tmp_path / "c.xlsx", lambda s: s.merge_cells("D3:E3")),
            "repeats: got '#MERGED",
        ),
        (by_xlwt(tmp_path / "a.xls", lambda s: s.row(2).set_cell_error(4, 0x07)), "got '#DIV/0!'"),
        (
            by_xlwt(tmp_path / "b.xls", lambda s: s.write(2, 4, xlwt.Formula("5*10"))),
            "got '#FORMULA",
        ),
        (as_ods(tmp_path / "a.ods", error), "repeats: got '#DIV/0!'"),
    ):
        assert words in outcome(path), path


def test_a_merged_cell_that_was_saved_as_text_is_noticed(tmp_path):
    rows = "id,code,category,repeats,range_mpa,cycles,thickness_mm\n"
    (tmp_path / "d.csv").write_text(rows + "a,iiw,FAT80,50,10,1,20 mm\na,iiw,FAT80,,60,1,\n")
    request = outcome(tmp_path / "d.csv")
    assert request.damage.detail.thickness_mm == 20
    assert [(n.code, n.field, n.stricter.cycle_factor) for n in request.notices] == [
        ("cell-left-blank", "repeats", 50),
        ("cell-left-blank", "thickness_mm", 0),
    ]


@pytest.mark.parametrize(
    ("head", "cell", "code"),
    [
        ("Stress (MPa),R", "0.5", "maximum-as-range"),
        ("Stress (MPa),Smin (MPa)", "100", "maximum-as-range"),
        ("Maximum stress\nStress (MPa),Note", "a", "maximum-as-range"),
        ("Stress (MPa),Note", "R = 0.1", "maximum-as-range"),
        ("Amplitudes are peak to peak\nAmplitude (MPa),Note", "a", "range-or-amplitude"),
        ("Range (kN),Note", "a", "unit-not-stress"),
        ("Stress (MPa),R", "-1", None),
        ("Range (MPa),R", "0.5", None),
        ("Constant amplitude, R = 0.1\nAmplitude (N/mm2),Note", "a", None),
    ],
)
def test_ranges_of_tests_that_may_be_too_large(tests_in, head, cell, code):
    table = tests_in(f"{head},Nf\n400,{cell},1e5\n200,{cell},9e5\n")
    assert {n.code for n in table.reading.notices if n.severity == "critical"} == {code} - {None}


def test_lives_that_a_remark_calls_reversals(tests_in):
    table = tests_in("# Lives are reversals\nRange [MPa],Nf\n200,1.1e5\n100,9.3e5\n")
    assert [n.code for n in table.reading.notices if n.severity == "critical"] == [
        "multiplier-unused"
    ]
