"""The token of the status page and the commands, with the variables that compose and k8s/ set."""

import re
import stat
import subprocess
from http.client import HTTPConnection

import pytest
from image import Container, compose, kubernetes
from support import run

TOKEN_FILE = "/var/lib/sluice/admin-token"
OWN_TOKEN = "the-token-of-the-operator"


def token_printer(root, home, deployment=compose):
    """A container whose Sluice only prints the token that it was given."""
    variables, config = deployment()
    container = Container.create(root, home, variables, config.read_text())
    container.path("/opt/sluice/bin/sluice").write_text('#!/bin/sh\necho "${SLUICE_ADMIN_TOKEN:-}"\n')
    return container


def token_of(container, command="sluice"):
    return run(command, env=container.env).strip()


def status_of_a_reload(container, token):
    admin = HTTPConnection(container.env["SLUICE_ADMIN_LISTEN"], timeout=30)
    admin.request("POST", "/api/reload", headers={"Authorization": f"Bearer {token}"})
    return admin.getresponse().status


def test_the_token_in_the_file_opens_the_api(home, relay, tmp_path):
    variables, _ = compose()
    container = Container.create(tmp_path, home, variables, f"routes: [{{upstream: '{relay}'}}]")
    with container.started():
        assert status_of_a_reload(container, container.path(TOKEN_FILE).read_text().strip()) == 200
        assert status_of_a_reload(container, "0" * 32) == 401


@pytest.mark.parametrize("deployment", [compose, kubernetes])
def test_the_proxy_and_a_command_get_the_same_private_token(home, tmp_path, deployment):
    container = token_printer(tmp_path, home, deployment)
    token = token_of(container, "entrypoint")

    assert re.fullmatch("[0-9a-f]{32}", token)
    assert token_of(container, "sluice") == token == container.path(TOKEN_FILE).read_text().strip()
    assert stat.S_IMODE(container.path(TOKEN_FILE).stat().st_mode) == 0o600


def test_each_installation_has_another_token(home, tmp_path):
    assert token_of(token_printer(tmp_path / "a", home)) != token_of(token_printer(tmp_path / "b", home))


def test_a_file_that_a_crash_left_empty_is_filled(home, tmp_path):
    container = token_printer(tmp_path, home)
    container.path(TOKEN_FILE).touch()
    assert len(token_of(container)) == 32


def test_the_variable_beats_the_file(home, tmp_path):
    container = token_printer(tmp_path, home)
    container.path(TOKEN_FILE).write_text("an-older-token")
    container.env["SLUICE_ADMIN_TOKEN"] = OWN_TOKEN
    assert token_of(container) == OWN_TOKEN


@pytest.mark.parametrize("config", ["admin:\n  token: %s", "admin: {token: %s}", '{"admin":{"token":"%s"}}'])
def test_a_token_in_the_config_is_not_overridden(home, tmp_path, config):
    container = token_printer(tmp_path, home)
    container.config.write_text(config % OWN_TOKEN)
    assert token_of(container) == ""


def test_a_token_in_a_config_from_a_flag_or_a_variable_is_not_overridden(home, tmp_path):
    container = token_printer(tmp_path, home)
    own = tmp_path / "own.yaml"
    own.write_text(f"admin: {{token: {OWN_TOKEN}}}")
    assert run("sluice", "bans", "--config", own, env=container.env).strip() == ""
    assert run("sluice", f"--config={own}", env=container.env).strip() == ""

    container.env.update(SLUICE_CONFIG="", SLUICE_CONFIG_TEXT=own.read_text())
    assert token_of(container) == ""


def test_a_token_in_a_comment_does_not_count(home, tmp_path):
    container = token_printer(tmp_path, home)
    container.config.write_text(f"admin:\n  # token: {OWN_TOKEN}")
    assert len(token_of(container)) == 32


def test_a_folder_that_takes_no_token_stops_the_start(home, tmp_path):
    container = token_printer(tmp_path, home)
    container.path(TOKEN_FILE).parent.rmdir()
    done = subprocess.run("entrypoint", env=container.env, capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "cannot make the admin token" in done.stderr
