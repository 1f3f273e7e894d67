import base64
import gzip
import io
import json
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io

from http_support import ASSESS, answer, call
from support import run

READ = "FileService/ReadFile"
SPECTRUM = b"range_mpa,cycles\n80,1e6\n"


def request(content, name="gauge.csv", **options):
    return {"name": name, "content": base64.b64encode(content).decode(), "options": options}


def refusal(web, content, **options):
    found = call(web.url, READ, request(content, **options)).json
    assert not list(web.folder.glob("weldlife-upload-*"))
    return found.get("error", found)["message"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (b"Range;Number\n80;200000\n45,5;3000000\n", {"repeats": 2}),
        (
            b"t [s],G1 [microstrain],G2\n"
            + b"".join(b"%d,%d,1\n" % (i, 200 * np.sin(i)) for i in range(3000)),
            {"channel": "G1", "modulus_mpa": 210000, "repeats": 1000},
        ),
    ],
    ids=["spectrum", "history"],
)
def test_a_file_gives_what_the_command_gives(web, tmp_path, content, options):
    (tmp_path / "gauge.csv").write_bytes(content)
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    done = run("check", "gauge.csv", "--code=jssc", "--category=E", "--json", *flags, cwd=tmp_path)
    expected = json.loads(done.stdout)
    loading = answer(web.url, READ, request(content, **options))["loading"]
    detail = {"code": "jssc", "category": "E"}
    found = answer(web.url, ASSESS, {"damage": {"detail": detail, "loading": loading}})
    assert found["damage"] == expected["damage"]
    assert found["damage"]["damage"] > 0
    codes = [{(n["code"], n["severity"]) for n in each["notices"]} for each in (found, expected)]
    assert codes[0] == codes[1]


def test_a_file_that_needs_an_option_comes_back_with_its_columns(web):
    found = answer(web.url, READ, request(b"G1 [MPa],G2 [MPa]\n0,0\n90,5\n-20,1\n"))
    assert (found["error"]["field"], "loading" in found) == ("options.channel", False)
    assert [(c["lowest"], c["highest"]) for c in found["columns"]] == [(-20, 90), (0, 5)]


@pytest.mark.parametrize("name", ["../kept.csv", "{folder}/kept.csv", "..", "", "a\0b" + "é" * 500])
def test_the_name_is_only_a_label(web, name):
    (kept := web.folder / "kept.csv").write_text("stress_mpa\n0\n1\n")
    found = answer(web.url, READ, request(SPECTRUM, name.format(folder=web.folder)))
    assert found["loading"]["spectrum"]["range_mpa"] == [80]
    assert kept.read_text() == "stress_mpa\n0\n1\n"
    assert str(web.folder) not in json.dumps(found)


def test_sizes_are_limited(web):
    assert answer(web.url, "FileService/GetFileLimits", {})["max_file_bytes"] == "2000000"
    assert "max_file_bytes = 2000000" in refusal(web, b"0\n" * 1_000_001)
    assert "max_file_samples = 100000" in refusal(web, b"stress_mpa\n" + b"0\n9\n" * 50_001)
    assert "is empty" in refusal(web, b"")


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("gauge.csv", content)
    return buffer.getvalue()


def hdf5(fill):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        fill(file)
    return buffer.getvalue()


def test_what_unpacks_beyond_the_limit_is_refused(web):
    large = b"stress_mpa\n" + b"0\n9\n" * 6_000_000
    endless = hdf5(lambda file: file.create_dataset("stress_mpa", (10**12,), "f8", chunks=(4096,)))
    for content in (gzip.compress(large, 1), zipped(large), gzip.compress(zipped(large)), endless):
        assert "max_unpacked_bytes = 20000000" in refusal(web, content)
    found = answer(web.url, READ, request(zipped(SPECTRUM)))
    assert found["loading"]["spectrum"]["cycles"] == [1e6]


def test_what_unpacks_in_memory_is_stopped(web):
    samples = {"stress_mpa": np.zeros(70_000_000)}
    scipy.io.savemat(buffer := io.BytesIO(), samples, do_compression=True)
    assert "bytes of memory" in refusal(web, buffer.getvalue())


def test_a_file_cannot_lead_to_others_on_the_server(web):
    samples = np.array([0, 123.0, 0, 123, 0])
    samples.tofile(raw := web.folder / "private.bin")
    with h5py.File(other := web.folder / "private.h5", "w") as file:
        file["stress_mpa"] = samples

    def linked(file):
        file["stress_mpa"] = h5py.ExternalLink(str(other), "stress_mpa")

    def stored_outside(file):
        file.create_dataset("stress_mpa", (5,), "f8", external=[(str(raw), 0, 40)])

    def virtual(file):
        layout = h5py.VirtualLayout((5,), "f8")
        layout[:] = h5py.VirtualSource(str(other), "stress_mpa", (5,))
        file.create_virtual_dataset("stress_mpa", layout)

    for fill in (linked, stored_outside, virtual):
        found = call(web.url, READ, request(hdf5(fill))).json
        assert "loading" not in found
        assert not found.get("columns")
