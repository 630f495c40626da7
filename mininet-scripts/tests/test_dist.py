"""The tarball works far from the checkout. It is made of the jars that the last build left."""

import json
import os
import re
import subprocess
import zipfile

import pytest

from sidestep_lab.processes import ROOT, run

pytestmark = pytest.mark.embedded_only


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    if not any(ROOT.glob("app/onos/target/*.oar")) and os.environ.get("CI") != "true":
        pytest.skip("the ONOS app has not been built")
    folder = tmp_path_factory.mktemp("dist") / "a folder"
    run("tar", "-xf", run(str(ROOT / "scripts" / "dist"), str(folder)).strip(), "-C", str(folder))
    return next(path for path in folder.iterdir() if path.is_dir())


def test_the_command_line_and_the_lab_run_without_maven(unpacked, tmp_path):
    (tmp_path / "mvn").symlink_to("/bin/false")
    (tmp_path / "link").symlink_to(unpacked / "sidestep")
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}",
                   "PYTHONPATH": str(unpacked / "mininet-scripts")}

    def output(*command):
        return subprocess.run(command, cwd=tmp_path, env=environment, check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    assert json.loads(output("./link", "verify", str(unpacked / "topologies" / "ring.json"), "--json"))["ok"]
    assert "--topology" in output("./link", "demo", "--help")
    found = output("/usr/bin/python3", "-B", "-c", "from sidestep_lab import onos, topology;"
                   "print(topology.Topology.load('ring').path); print(onos.find_archive())").splitlines()
    assert [path.startswith(f"{unpacked}/") for path in found] == [True, True]
    assert not (unpacked / "target").exists()


def test_every_library_in_the_jar_has_its_licence_listed(unpacked):
    listed = re.findall(r"`([a-z][\w.]+)`", (unpacked / "THIRD-PARTY.md").read_text())
    known = tuple(package.replace(".", "/") + "/" for package in ["org.sidestep", *listed])
    with zipfile.ZipFile(unpacked / "lib" / "sidestep.jar") as jar:
        classes = [re.sub(r"^META-INF/versions/\d+/", "", name) for name in jar.namelist() if name.endswith(".class")]
    assert classes
    assert {name.rpartition("/")[0] for name in classes if not name.startswith(known)} == set()
