"""The image's files in a folder, laid out as the Dockerfile says, to run with no container engine."""

import os
import re
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import yaml
from support import ROOT, free_port, is_open, server, wait_for

DOCKERFILE = (ROOT / "Dockerfile").read_text()
SCRIPTS = ROOT / "src/dist/container"


def compose():
    """The variables that the compose file gives the container, and its config file."""
    service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["sluice"]
    return service["environment"] | {"SLUICE_ADMIN_TOKEN": ""}, ROOT / "config/compose/sluice.yaml"


def kubernetes():
    """The variables that the sidecar patch gives the container, and its config file."""
    patch = yaml.safe_load((ROOT / "k8s/sidecar/patch.yaml").read_text())
    [sluice] = patch["spec"]["template"]["spec"]["containers"]
    variables = {variable["name"]: variable.get("value", "secret") for variable in sluice["env"]}
    return variables, ROOT / "k8s/sidecar/sluice.yaml"


@dataclass
class Container:
    """Like a container's, its environment is the same for the main process and for each `exec`."""

    root: Path
    env: dict

    @classmethod
    def create(cls, root, home, variables, config):
        """A variable that holds an absolute path is moved under the root. Both ports are free ones."""
        container = cls(root, dict(os.environ))
        container.install(home)
        for name, value in variables.items():
            container.env[name] = str(container.path(value)) if value.startswith("/") else value
        for name in "SLUICE_LISTEN", "SLUICE_ADMIN_LISTEN":
            container.env[name] = f"127.0.0.1:{free_port()}"
        container.config.parent.mkdir(parents=True)
        container.config.write_text(config)
        return container

    def install(self, home):
        for folder in home / "bin", SCRIPTS:
            shutil.copytree(folder, self.path("/opt/sluice/bin"), dirs_exist_ok=True)
        self.path("/opt/sluice/lib").symlink_to(home / "lib")
        self.path(re.search(r"install -d .*?(/\S+)", DOCKERFILE)[1]).mkdir(parents=True)
        target, link = map(self.path, re.search(r"ln -s (\S+) (\S+)", DOCKERFILE).groups())
        link.parent.mkdir(parents=True)
        link.symlink_to(target)
        folders = re.search(r" PATH=(\S+)", DOCKERFILE)[1].split(":")
        self.env["PATH"] = ":".join([*(str(self.path(f)) for f in folders), self.env["PATH"]])

    def path(self, absolute):
        return self.root / absolute.removeprefix("/")

    @property
    def config(self):
        return Path(self.env["SLUICE_CONFIG"])

    @contextmanager
    def started(self):
        with server("entrypoint", port=self.port("SLUICE_LISTEN"), env=self.env) as process:
            wait_for(lambda: is_open(self.port("SLUICE_ADMIN_LISTEN")))
            yield process

    def port(self, variable):
        return int(self.env[variable].rpartition(":")[2])
