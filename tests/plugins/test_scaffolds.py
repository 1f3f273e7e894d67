"""Every kind that `plugin new` writes passes its own tests."""

import os
import subprocess
import sys
import tomllib

from support import ROOT, run
from weldlife.core.hooks import HOOK_OF_KIND
from weldlife_cli.scaffold.kinds import KINDS
from weldlife_cli.scaffold.writing import write_plugin


def test_each_kind_passes_its_own_tests(tmp_path):
    entries, sources = [], ""
    for kind, (_, page, _) in KINDS.items():
        folder = tmp_path / f"my-{kind}"
        write_plugin(folder.name, folder, kind)
        project = tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
        entries += [f"{k} = {v}" for k, v in project["entry-points"]["weldlife"].items()]
        sources += next(folder.glob("src/*/__init__.py")).read_text("utf-8")
        assert (ROOT / f"docs/plugins/{page}.md").exists()
    assert [hook for hook in HOOK_OF_KIND.values() if f"def {hook}(" not in sources] == []

    # What an install leaves. The plugin guide's own test installs a package with pip.
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("\n".join(["[weldlife]", *entries]))
    path = os.pathsep.join(map(str, [tmp_path, *tmp_path.glob("*/src")]))
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--quiet", "-W", "error::RuntimeWarning"],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
    )
    assert f"{2 * len(KINDS)} passed" in done.stdout, done.stdout


def test_an_unknown_kind_writes_nothing(tmp_path):
    done = run("plugin", "new", "mine", "--kind", "anex", cwd=tmp_path)
    assert (done.returncode, "did you mean 'annex'" in done.stderr) == (2, True)
    assert not list(tmp_path.iterdir())
