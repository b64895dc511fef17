"""A Kubernetes control plane on loopback. It admits Pods, but has no node to run them on."""

import json
import secrets
import subprocess
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from support import free_port, run, running, server, wait_for

BASES = ["k8s", "k8s/existing", "k8s/existing-statefulset"]


@dataclass
class Kubectl:
    kubeconfig: Path
    namespace: str = "default"

    def __call__(self, *arguments, **options):
        return run(*self.command(*arguments), **options)

    def attempt(self, *arguments, **options):
        """Runs a command that may fail."""
        command = self.command(*arguments)
        return subprocess.run(command, capture_output=True, text=True, timeout=60, **options)

    def get(self, kinds):
        return json.loads(self("get", kinds, "--output=json"))["items"]

    def in_restricted_namespace(self, name):
        """Makes a namespace that refuses a Pod below `restricted`, and warns of such a template."""
        levels = {f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")}
        namespace = {"apiVersion": "v1", "kind": "Namespace", "metadata": {"name": name, "labels": levels}}
        self("create", "--filename=-", input=json.dumps(namespace))
        kubectl = Kubectl(self.kubeconfig, name)
        kubectl("create", "serviceaccount", "default")
        return kubectl

    def command(self, *arguments):
        cache = self.kubeconfig.parent / "cache"
        place = f"--kubeconfig={self.kubeconfig}", f"--cache-dir={cache}", f"--namespace={self.namespace}"
        return "kubectl", *place, *arguments


@contextmanager
def control_plane(folder):
    """Runs etcd, the API server and the controllers that make Pods, with their logs in the folder."""
    etcd_port, port = free_port(), free_port()
    kubectl = Kubectl(write_credentials(folder, port))
    with ExitStack() as stack:
        output = {"cwd": folder, "stderr": stack.enter_context((folder / "log").open("w"))}
        stack.enter_context(server(*etcd(etcd_port), port=etcd_port, **output))
        stack.enter_context(server(*api_server(port, etcd_port), port=port, **output))
        wait_for(lambda: kubectl.attempt("get", "--raw=/readyz").returncode == 0)
        stack.enter_context(running(*controllers(kubectl.kubeconfig), **output))
        yield kubectl


def write_credentials(folder, port):
    token = secrets.token_hex(16)
    (folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
    run("openssl", "genrsa", "-out", folder / "accounts.key", "2048")
    cluster = {"server": f"https://127.0.0.1:{port}", "certificate-authority": "apiserver.crt"}
    kubeconfig = {
        "clusters": [{"name": "test", "cluster": cluster}],
        "users": [{"name": "admin", "user": {"token": token}}],
        "contexts": [{"name": "test", "context": {"cluster": "test", "user": "admin"}}],
        "current-context": "test",
    }
    (folder / "kubeconfig").write_text(json.dumps(kubeconfig))
    return folder / "kubeconfig"


def etcd(port):
    clients, peers = f"http://127.0.0.1:{port}", f"http://127.0.0.1:{free_port()}"
    return [
        "etcd",
        f"--listen-client-urls={clients}",
        f"--advertise-client-urls={clients}",
        f"--listen-peer-urls={peers}",
        f"--initial-advertise-peer-urls={peers}",
        f"--initial-cluster=default={peers}",
        "--unsafe-no-fsync",
    ]


def api_server(port, etcd_port):
    return [
        "kube-apiserver",
        f"--etcd-servers=http://127.0.0.1:{etcd_port}",
        f"--secure-port={port}",
        "--bind-address=127.0.0.1",
        "--advertise-address=127.0.0.1",
        "--endpoint-reconciler-type=none",  # The others refuse to advertise loopback.
        "--cert-dir=.",
        "--token-auth-file=tokens.csv",
        "--authorization-mode=RBAC",
        "--service-account-issuer=test",
        "--service-account-key-file=accounts.key",
        "--service-account-signing-key-file=accounts.key",
    ]


def controllers(kubeconfig):
    return [
        "kube-controller-manager",
        f"--kubeconfig={kubeconfig}",
        "--controllers=deployment,replicaset,statefulset",
        "--leader-elect=false",
        "--secure-port=0",
    ]
