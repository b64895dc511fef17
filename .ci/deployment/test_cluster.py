"""k8s/, applied to a real API server under the Pod Security level `restricted`."""

import copy
import json

import pytest
from cluster import BASES, control_plane
from support import ROOT, named, wait_for


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with control_plane(tmp_path_factory.mktemp("cluster")) as kubectl:
        yield kubectl


@pytest.fixture(scope="module")
def namespaces(cluster):
    """A kubectl for each base, in a namespace where that base is applied."""
    applied = {}
    for base in BASES:
        kubectl = applied[base] = cluster.in_restricted_namespace(base.replace("/", "-"))
        kubectl("apply", "--warnings-as-errors", "--kustomize", ROOT / base)
    return applied


@pytest.fixture(scope="module")
def pods(namespaces):
    """The spec of each base's relay Pod, once the controllers have made it and Redis's."""
    specs = {}
    for base, kubectl in namespaces.items():
        wait_for(lambda: len(kubectl.get("pods")) == 2)
        [specs[base]] = [p["spec"] for p in kubectl.get("pods") if "sluice" in p["metadata"]["labels"]]
    return specs


def state_volume(pod):
    sluice = named(pod["containers"], "sluice")
    folder = named(sluice["env"], "SLUICE_STATE_DIR")["value"]
    [mount] = [m for m in sluice["volumeMounts"] if m["mountPath"] == folder and not m.get("readOnly")]
    return named(pod["volumes"], mount["name"])


@pytest.mark.parametrize("base", BASES)
def test_admits_the_relay_with_its_sidecar(pods, base):
    assert {container["name"] for container in pods[base]["containers"]} == {"relay", "sluice"}


def test_refuses_the_same_pod_with_one_safeguard_less(namespaces, pods):
    def create(spec):
        pod = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "copy"}, "spec": spec}
        return namespaces["k8s"].attempt("create", "--dry-run=server", "--filename=-", input=json.dumps(pod))

    assert create(pods["k8s"]).returncode == 0

    bad = copy.deepcopy(pods["k8s"])
    del named(bad["containers"], "sluice")["securityContext"]["capabilities"]
    refused = create(bad)
    assert refused.returncode != 0
    assert 'forbidden: violates PodSecurity "restricted:latest"' in refused.stderr


@pytest.mark.parametrize("base", BASES)
def test_the_relay_and_the_grace_period_outlast_the_drain(pods, base):
    def delay(container):
        return named(pods[base]["containers"], container)["lifecycle"]["preStop"]["sleep"]["seconds"]

    drain, leaving = 10, 4
    assert delay("sluice") + drain + leaving < delay("relay") < pods[base]["terminationGracePeriodSeconds"]


def test_the_sidecar_leaves_a_longer_grace_period_alone(pods):
    assert pods["k8s/existing-statefulset"]["terminationGracePeriodSeconds"] == 120


@pytest.mark.parametrize(
    "base, claim", [("k8s", "sluice-state"), ("k8s/existing-statefulset", "sluice-state-my-relay-0")]
)
def test_the_state_outlasts_the_pod(namespaces, pods, base, claim):
    assert state_volume(pods[base])["persistentVolumeClaim"]["claimName"] == claim
    assert claim in [made["metadata"]["name"] for made in namespaces[base].get("persistentvolumeclaims")]
    assert "fsGroup" in pods[base]["securityContext"]


def test_replicas_of_a_deployment_share_no_state_folder(pods):
    assert "emptyDir" in state_volume(pods["k8s/existing"])
