"""Running programs and waiting for them."""

import re
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    """What a command printed. It must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def running(*command, **options):
    """Runs a command for the length of a block."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def server(*command, port, **options):
    """Runs a command for the length of a block, which starts once the port is open."""
    with running(*command, **options) as process:
        wait_for(lambda: process.poll() is not None or is_open(port))
        assert process.poll() is None, f"{command[0]} exited with {process.returncode}"
        yield process


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "still not so after a minute"
        time.sleep(0.1)


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def named(items, name):
    [item] = [item for item in items if item["name"] == name]
    return item


def example(page, heading, language):
    """The first code block in this language after a heading in the docs."""
    text = (ROOT / "docs" / page).read_text()
    return re.search(rf"^#+ {heading}$.*?^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)[1]
