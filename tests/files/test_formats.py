"""Each format gives the samples and the duration that were written into it."""

import contextlib
import gzip
import io
import struct
import sys
import zipfile
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
import pytest
import pyuff
from nptdms import ChannelObject, TdmsWriter
from pyarrow import parquet
from scipy.io import savemat

import weldlife as wl
import weldlife_files as wf
from weldlife.core.registry import installed_registry, offers_of
from weldlife.testing import check_plugin

SIGNAL = np.array([0, 100, -50, 80, 0, 60, 10, 0, 30, -20, 40, 0.0])
TIMES = np.arange(SIGNAL.size) * 0.5
START = np.datetime64("2024-03-13T10:00:00", "us")
CSV = "time_s,G1 [MPa]\n" + "".join(f"{t},{s}\n" for t, s in zip(TIMES, SIGNAL, strict=True))


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def write_parquet(path):
    stamps = START + (TIMES * 1e6).astype("m8[us]")
    table = pa.table({"when": stamps, "G1 [MPa]": SIGNAL, "site": ["north"] * SIGNAL.size})
    parquet.write_table(table, path, row_group_size=5)


def write_matlab(path):
    savemat(path, {"rig": {"fs": 2.0, "G1_MPa": SIGNAL, "note": "north"}}, appendmat=False)


def write_hdf5(path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path, "w") as file:
        file["time"] = TIMES
        file["time"].attrs["units"] = "seconds since 2024-03-13"
        file["gauges/G1"] = (2 * SIGNAL).astype("i2")
        file["gauges/G1"].attrs.update({"units": "MPa", "scale_factor": 0.5})


def write_mdf(path):
    asammdf = pytest.importorskip("asammdf")
    with asammdf.MDF(version="4.10") as file:
        scaled = {"conversion": {"a": 0.5, "b": 0}, "name": "G1", "unit": "MPa"}
        file.append([asammdf.Signal((2 * SIGNAL).astype("i2"), TIMES, **scaled)])
        file.save(path.with_suffix(".mf4")).rename(path)


def write_uff(path, binary=0):
    fields = {"type": 58, "binary": binary, "func_type": 1, "id1": "G1", "data": SIGNAL, "x": TIMES}
    fields |= dict.fromkeys(("rsp_node", "rsp_dir", "ref_node", "ref_dir", "abscissa_spacing"), 1)
    fields |= {"abscissa_spec_data_type": 17, "ordinate_spec_data_type": 2}
    fields |= {"orddenom_spec_data_type": 0, "ordinate_axis_units_lab": "MPa"}
    pyuff.UFF(str(path)).write_sets(fields | {"abscissa_axis_units_lab": "s"}, "add")


def outb(kind):
    head = struct.pack("<h", kind) + struct.pack("<h", 10) * (kind == 4)
    head += struct.pack("<iidd", 1, SIGNAL.size, *((4, -8) if kind == 1 else (0, 0.5)))
    head += struct.pack("<ff", 2, 7) * (kind != 3) + struct.pack("<i", 4) + b"test"
    head += b"".join(text.ljust(10) for text in (b"Time", b"G1", b"(s)", b"(MPa)"))
    head += (4 * TIMES - 8).astype("<i4").tobytes() * (kind == 1)
    return head + (SIGNAL.astype("<f8") if kind == 3 else (2 * SIGNAL + 7).astype("<i2")).tobytes()


def catman():
    def text(content):
        return struct.pack("<h", len(content)) + content

    def channel(name, unit, export_format):
        extension = struct.pack("<dd", 0, 500).ljust(140, b"\0") + bytes([export_format]) + bytes(7)
        head = struct.pack("<hi", 1, SIGNAL.size) + text(name) + text(unit) + text(b"")
        return (
            head + struct.pack("<hhdi", 0, 8, 0, 148) + extension + bytes(5) + text(b"") + bytes(4)
        )

    heads = text(b"") * 33 + struct.pack("<hi", 2, 0) + bytes(12)
    heads += channel(b"Zeit", b"s", 0) + channel(b"G1", b"N/mm\xb2", 1)
    data = TIMES.astype("<f8").tobytes() + SIGNAL.astype("<f4").tobytes()
    return struct.pack("<hi", 5012, 6 + len(heads)) + heads + data


def lvm(second_start="10:00:03,0"):
    lines = ["LabVIEW Measurement\t", "Separator\tTab", "Decimal_Separator\t,", "X_Columns\tNo"]
    lines += ["***End_of_Header***\t"]
    for time, part in (("10:00:00,0", SIGNAL[:6]), (second_start, SIGNAL[6:])):
        lines += ["\t", "Channels\t1\t", "Date\t2024/03/13\t", f"Time\t{time}\t"]
        lines += ["Y_Unit_Label\tN/mm²\t", "X0\t0,0\t", "Delta_X\t0,5\t", "***End_of_Header***\t\t"]
        lines += ["X_Value\tG1\tComment", *(f"\t{value:.1f}".replace(".", ",") for value in part)]
    return "\r\n".join(lines).encode("cp1252")


def logged(head, row, tail=""):
    rows = (
        row.format(n=i + 1, s=i // 2, half=i % 2 * 5, t=i / 2, v=v) for i, v in enumerate(SIGNAL)
    )
    return ("\r\n".join([*head, *rows]) + f"\r\n{tail}").encode("cp932")


GRAPHTEC = ["Model,GL240", "Sampling,500ms", "AMP settings", "CH1,CH 1,DC,1V,Off,100,-100,MPa"]
GRAPHTEC += ["Data", "Number,Date&Time,ms,CH1,AlarmOut", "NO.,Time,ms,MPa,A1234"]
KEYENCE = ["#BeginHeader,4", "データ数,12", "単位,,MPa", "#EndHeader,日時(μs),(1)ST-CH01"]
KYOWA = ['"ID番号","EDX-100A"', '"サンプリング周波数(Hz)",2', '"CH名称","G1"', '"CH No","CH1"']
KYOWA += ['"校正係数",1', '"単位","MPa"']
MARKS = "#BeginMark,3\r\n1,2,3\r\n#EndMark\r\n"
WRITERS = {
    "gzip": lambda path: gzip.compress(CSV.encode()),
    "zip": lambda path: zipped(**{"a/log.csv": CSV, "__MACOSX/a/._log.csv": "x"}),
    "parquet": write_parquet,
    "matlab": write_matlab,
    "hdf5": write_hdf5,
    "mdf": write_mdf,
    "uff58": write_uff,
    "uff58 b": lambda path: write_uff(path, 1),
    **{f"openfast {kind}": lambda path, kind=kind: outb(kind) for kind in (1, 2, 3, 4)},
    "catman": lambda path: catman(),
    "lvm": lambda path: lvm(),
    "graphtec": lambda path: logged(GRAPHTEC, "{n},2024/03/13 10:00:0{s},{half}00,{v:=+7.1f},LLLL"),
    "keyence": lambda path: logged(KEYENCE, "2024/03/13 10:00:0{s},{half}00000,{v}", MARKS),
    "kyowa": lambda path: logged(KYOWA, "{t},{v}"),
}


def registry_of(*formats):
    registry, hook = wl.Registry(), wl.hookimpl(lambda: list(formats))
    registry.add("ours", SimpleNamespace(WELDLIFE_API=1, weldlife_file_formats=hook))
    return registry


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_signal_and_conforms(tmp_path, load, name):
    path = tmp_path / "data"
    history = load(WRITERS[name](path))
    assert (history.stress_mpa.tolist(), history.duration_s) == (
        SIGNAL.tolist(),
        pytest.approx(5.5),
    )
    assert [n.message for n in history.notices if n.severity != "note"] == []
    format = offers_of(installed_registry()).find(wf.ChannelFormat, name.split()[0])[0]
    with_example = type("Format", (type(format),), {"example_files": [path]})()
    assert [o for o in check_plugin("ours", registry=registry_of(with_example)) if o.fault] == []


@pytest.mark.parametrize(
    "name", [n for n in WRITERS if n not in ("graphtec", "keyence", "kyowa", "lvm")]
)
def test_half_a_file_is_refused_in_plain_words(tmp_path, refused, name):
    content = WRITERS[name](tmp_path / "data") or (tmp_path / "data").read_bytes()
    message = refused(content[: len(content) * 3 // 4])
    assert (message.isprintable(), str(tmp_path / "data") in message) == (True, True)


def test_a_missing_extra_is_named(refused, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    monkeypatch.setitem(sys.modules, "asammdf", None)
    assert "weldlife[hdf5]" in refused(b"MATLAB 7.3".ljust(512) + b"\x89HDF\r\n\x1a\n")
    assert "weldlife[mdf]" in refused(b"MDF     4.10    " + bytes(48))


def test_an_archive_of_several_files(load, refused):
    content = zipped(a=CSV, b="G [MPa]\n1\n2\n")
    assert "member: is not given" in refused(content)
    assert load(content, member="b").stress_mpa.tolist() == [1, 2]
    assert "packed more than" in refused(gzip.compress(gzip.compress(content)), member="b")


def test_a_spectrum_in_parquet(tmp_path, load):
    parquet.write_table(pa.table({"range_mpa": [40, 80], "cycles": [5.0, 2]}), tmp_path / "data")
    assert load(None).cycles.tolist() == [5, 2]


def test_records_that_do_not_join_are_a_gap(refused):
    assert "the time jumps" in refused(lvm("11:00:00,0"))
    assert "several records" in refused(2 * WRITERS["keyence"](None))


def write_tdms(path, *segments):
    with TdmsWriter(str(path)) as writer:
        for properties in segments:
            other = ChannelObject("rig", "note", np.array(["a", "bc"]))
            empty = ChannelObject("rig", "spare", np.empty(0))
            writer.write_segment([other, empty, ChannelObject("rig", "G1", SIGNAL, properties)])


def test_each_segment_of_tdms_has_its_own_time(tmp_path, load, refused):
    path, first = (
        tmp_path / "data",
        {"unit_string": "MPa", "wf_increment": 0.5, "wf_start_time": START},
    )
    write_tdms(path, first, {"wf_increment": 10.0, "wf_xunit_string": "ms"}, {})
    assert load(None).duration_s == pytest.approx(12 * 0.5 + 23 * 0.01)
    write_tdms(
        path,
        first,
        {"wf_start_time": START + np.timedelta64(6, "s")},
        first | {"wf_start_time": START + np.timedelta64(12, "s")},
    )
    assert load(None).duration_s == 17.5
    write_tdms(path, first, {"wf_start_time": START + np.timedelta64(1, "h")})
    assert "sample 12: the time jumps" in refused(None)
    assert load(None, gaps="split").duration_s * 24 / 25 == pytest.approx(11)


def test_tdms_values_that_are_not_the_true_ones_are_refused(tmp_path, refused):
    write_tdms(
        tmp_path / "data", {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Reciprocal"}
    )
    assert "its scale cannot be applied" in refused(None)
    write_tdms(tmp_path / "data", {"unit_string": "ksi"}, {"unit_string": "MPa"})
    assert "unit_string changes" in refused(None)


def test_a_spectrum_whose_unit_changes_is_refused(tmp_path, refused):
    with TdmsWriter(tmp_path / "data") as writer:
        for unit in ("ksi", "MPa"):
            ranges = ChannelObject("rig", "range", np.array([10.0, 20]), {"unit_string": unit})
            writer.write_segment([ranges, ChannelObject("rig", "cycles", np.array([900.0, 70]))])
    assert "unit_string changes" in refused(None)


def test_a_spectrum_keeps_the_doubts_about_its_columns(tmp_path, load):
    def factors(spectrum):
        return [(each.code, each.stricter.range_factor) for each in spectrum.notices]

    columns = {"range_mpa": [10.0, 20, 30], "cycles": [900, 500, 70], "calibration_factor": 5.0}
    savemat(tmp_path / "data", columns, appendmat=False)
    assert factors(load(None)) == [("calibration-factor", 5)]
    assert not load(None, scale=1).notices
    spectrum = load("range_ksi,cycles\nMPa,-\n10,900\n20,500\n30,70\n")
    assert factors(spectrum) == [("unit-overridden", pytest.approx(6.894757))]


def rpc3(points):
    header = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 3, "DELTA_T": 1, "CHANNELS": 1, "FRAMES": 2}
    header |= {"PTS_PER_FRAME": 10, "PTS_PER_GROUP": 20, "DESC.CHAN_1": "G1"}
    header |= {"UNITS.CHAN_1": "MPa", "SCALE.CHAN_1": 1}
    records = "".join(k.ljust(32, "\0") + str(v).ljust(96, "\0") for k, v in header.items())
    return records.encode().ljust(1536, b"\0") + np.array(points, "<i2").tobytes()


@pytest.mark.parametrize("filling", [0, 200])
def test_the_filling_of_an_rpc3_frame_is_no_signal(load, filling):
    history = load(rpc3([*(SIGNAL + 200), *[filling] * 8]))
    assert (history.stress_mpa.tolist(), history.duration_s) == ((SIGNAL + 200).tolist(), 11)
    passage = load(rpc3([0] * 11 + [90] + [0] * 8))
    assert passage.stress_mpa[-2:].tolist() == [90, 0]


class Ours(wf.ChannelFormat):
    name, title, sources = "ours", "Our logger", (wl.Source("Manual", status="user"),)

    def recognises(self, start):
        return start.startswith(b"OURS")

    @contextlib.contextmanager
    def channels(self, path):
        yield [wf.Channel("G", np.frombuffer(path.read_bytes()[4:], "u1"), unit="MPa", step_s=2)]


def test_a_plugin_adds_a_format(load, refused):
    history = load(b"OURS\0\x50\0", registry=registry_of(Ours()))
    assert (history.stress_mpa.tolist(), history.duration_s) == ([0, 80, 0], 4)
    twice = registry_of(Ours(), type("Theirs", (Ours,), {"name": "theirs"})())
    assert "as ours and as theirs" in refused(None, registry=twice)
    assert load(None, registry=twice, format="theirs").duration_s == 4
    assert "is not of it" in refused(CSV, format="matlab")


def test_a_faulty_format_is_named_and_does_not_conform(load):
    broken = type("Broken", (Ours,), {"recognises": lambda self, start: start[9999]})()
    with pytest.raises(wl.PluginError, match="'ours' raised IndexError"):
        load(CSV, registry=registry_of(broken))
    assert load(CSV, registry=registry_of(broken), format="text").duration_s == 5.5
    greedy = type("Greedy", (Ours,), {"recognises": lambda self, start: True})()
    faults = [o.check for o in check_plugin("ours", registry=registry_of(greedy)) if o.fault]
    assert faults == ["other files are left alone", "its examples are read"]
