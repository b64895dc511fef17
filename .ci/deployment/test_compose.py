import json
import os
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from image import DOCKERFILE
from support import ROOT, run

CONFIG = ROOT / "config/compose/sluice.yaml"


@pytest.fixture(scope="module")
def services():
    """As Compose itself checks and reads them, with no variable set. That needs no engine."""
    options = "--file=docker-compose.yml", "--env-file=/dev/null", "--profile=monitoring"
    env = {"PATH": os.environ["PATH"]}
    return json.loads(run("docker-compose", *options, "config", "--format=json", cwd=ROOT, env=env))["services"]


def published(service):
    return [(port.get("host_ip"), int(port["published"]), port["target"]) for port in service.get("ports", [])]


def test_publishes_only_the_client_port_beyond_loopback(services):
    ports = [port for service in services.values() for port in published(service)]
    assert [port for port in ports if port[0] != "127.0.0.1"] == [(None, 7447, 7447)]


def test_publishes_the_status_page(services):
    admin_port = int(re.search(r"SLUICE_ADMIN_LISTEN=0\.0\.0\.0:(\d+)", DOCKERFILE)[1])
    assert ("127.0.0.1", 9464, admin_port) in published(services["sluice"])


def test_ships_no_token(services):
    assert services["sluice"]["environment"]["SLUICE_ADMIN_TOKEN"] == ""


def test_keeps_the_state_in_a_volume_that_sluice_owns(services):
    folder = services["sluice"]["environment"]["SLUICE_STATE_DIR"]
    [mount] = [mount for mount in services["sluice"]["volumes"] if mount["target"] == folder]
    assert mount["type"] == "volume" and not mount.get("read_only")
    user, group = re.search(r"^USER (\d+):(\d+)", DOCKERFILE, re.MULTILINE).groups()
    assert f"install -d -o {user} -g {group} {folder} " in DOCKERFILE


def test_mounts_only_what_exists(services):
    mounts = [mount for service in services.values() for mount in service.get("volumes", [])]
    assert [m for m in mounts if m["type"] == "bind" and not Path(m["source"]).exists()] == []


def test_sluice_accepts_its_config(home):
    run(home / "bin/sluice", "check", CONFIG)


def test_sluice_dials_the_port_that_the_relay_listens_on():
    network = tomllib.loads((ROOT / "config/compose/relay.toml").read_text())["network"]
    [route] = yaml.safe_load(CONFIG.read_text())["routes"]
    assert route["upstream"] == f"ws://relay:{network['port']}"
