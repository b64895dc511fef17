"""A ban in the state folder, with the variables that compose sets."""

from pathlib import Path
from urllib.request import Request, urlopen

from image import Container, compose
from support import run

BANNED = "203.0.113.9"


def test_a_command_lists_a_ban_from_before_a_crash(home, relay, tmp_path):
    variables, _ = compose()
    container = Container.create(tmp_path, home, variables, f"routes: [{{upstream: '{relay}'}}]")
    with container.started() as process:
        url = f"http://{container.env['SLUICE_ADMIN_LISTEN']}/api/bans?ip={BANNED}&duration=1hour"
        token = Path(container.env["ADMIN_TOKEN_FILE"]).read_text().strip()
        urlopen(Request(url, method="POST", headers={"Authorization": f"Bearer {token}"}), timeout=30).close()
        process.kill()

    with container.started():
        assert BANNED in run("sluice", "bans", env=container.env)
