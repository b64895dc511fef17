import json
import os
import re
from pathlib import Path

import pytest
from support import run
from websockets.sync.client import connect


def test_names_its_version_through_a_link(home, version, tmp_path):
    (tmp_path / "sluice").symlink_to(home / "bin/sluice")
    assert version in run(tmp_path / "sluice", "--version", cwd="/").split()


@pytest.mark.parametrize("cpu, netty_cpu", [("x86_64", "x86_64"), ("aarch64", "aarch_64")])
def test_has_the_native_libraries_of_each_cpu(home, cpu, netty_cpu):
    assert list(home.glob(f"lib/native/**/linux-{cpu}/libsecp256k1-jni.so"))
    assert list(home.glob(f"lib/native/**/libnetty_transport_native_epoll_{netty_cpu}.so"))


def test_limits_a_client_and_exits_cleanly(sluice, relay, home):
    rule = {"name": "reads", "type": "req", "per": "ip", "rate": "3/hour"}
    with sluice({"routes": [{"name": "main", "upstream": relay, "limits": [rule]}]}) as running:
        with connect(running.url) as client:
            answers = []
            for n in range(5):
                client.send(json.dumps(["REQ", str(n), {}]))
                answers.append(json.loads(client.recv(30)))
        mapped = Path(f"/proc/{running.process.pid}/maps").read_text().splitlines()

    assert [answer[0] for answer in answers] == ["EOSE"] * 3 + ["CLOSED"] * 2
    assert answers[-1][2].startswith("rate-limited: slow down (reads)")
    for library in "libsecp256k1-jni", "libnetty_transport_native_epoll":
        assert any(str(home) in line and library in line for line in mapped), library
    assert running.process.returncode == 0


def test_systemd_finds_no_fault_in_the_unit(home, tmp_path):
    (tmp_path / "sluice").symlink_to(home)
    unit = tmp_path / "sluice.service"
    unit.write_text((home / "config/sluice.service").read_text().replace("/opt", str(tmp_path)))
    run("systemd-analyze", "verify", "--man=no", "--recursive-errors=no", unit)


def test_sluice_takes_its_state_folder_from_the_unit(home, tmp_path):
    unit = dict(re.findall(r"^(\w+)=(.*)", (home / "config/sluice.service").read_text(), re.MULTILINE))
    name, value = unit["Environment"].replace("%S", str(tmp_path)).split("=")
    config = tmp_path / "sluice.yaml"
    config.write_text("routes: [{upstream: 'ws://relay'}]")
    described = run(home / "bin/sluice", "check", config, env=os.environ | {name: value})
    assert str(tmp_path / unit["StateDirectory"]) in described
