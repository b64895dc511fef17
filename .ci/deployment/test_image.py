"""The scripts that the Dockerfile puts beside bin/sluice."""

import os
import re
import shutil
import subprocess

from image import DOCKERFILE, SCRIPTS
from support import free_port, run


def is_healthy(admin_listen):
    env = os.environ | {"SLUICE_ADMIN_LISTEN": admin_listen}
    return subprocess.run(SCRIPTS / "healthcheck", env=env, timeout=60).returncode == 0


def test_the_health_check_passes_only_on_a_live_admin_port(sluice):
    with sluice({"routes": [{"upstream": f"ws://127.0.0.1:{free_port()}"}]}) as running:
        for host in "0.0.0.0", "[::]", "", "127.0.0.1":
            assert is_healthy(f"{host}:{running.admin_port}")
        assert not is_healthy(f"127.0.0.1:{running.port}")
    assert not is_healthy(f"127.0.0.1:{running.admin_port}")


def test_the_heap_gets_half_of_the_memory(home):
    env = os.environ | {
        "PATH": f"{home}/bin:{os.environ['PATH']}",
        "JAVA_OPTS": "-XX:MaxRAM=512m -XX:+PrintCommandLineFlags",
    }
    flags = run(SCRIPTS / "entrypoint", "--version", env=env)
    assert int(re.search(r"MaxHeapSize=(\d+)", flags)[1]) == 256 << 20


def test_the_build_makes_a_class_archive_that_a_start_uses(home, tmp_path):
    image = tmp_path / "opt/sluice"
    shutil.copytree(home, image, ignore=shutil.ignore_patterns("cache"))
    (tmp_path / "tmp").mkdir()
    step = re.search(r"^RUN (mkdir /opt/sluice/cache.*?[^\\])$", DOCKERFILE, re.MULTILINE | re.DOTALL)[1]
    run("sh", "-ec", re.sub(r"/(opt|tmp)/", rf"{tmp_path}/\1/", step))

    loaded = run(image / "bin/sluice", "--version", env=os.environ | {"JAVA_OPTS": "-Xlog:class+load"})
    assert "nostr.sluice.app.Main source: shared objects file" in loaded
