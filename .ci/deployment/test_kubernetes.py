"""What kustomize makes of k8s/. test_cluster.py applies it."""

import os

import kubernetes_validate
import pytest
import yaml
from cluster import BASES
from support import ROOT, named, run


def build(folder):
    return list(yaml.safe_load_all(run("kubectl", "kustomize", ROOT / folder)))


@pytest.fixture(scope="module", params=BASES)
def manifests(request):
    return build(request.param)


def find(manifests, kind, name):
    [found] = [m for m in manifests if m["kind"] == kind and m["metadata"]["name"] == name]
    return found


@pytest.fixture
def pod(manifests):
    """The one pod that the Service sends clients to."""
    selector = find(manifests, "Service", "sluice")["spec"]["selector"].items()
    templates = [m["spec"]["template"] for m in manifests if "template" in m.get("spec", {})]
    [template] = [t for t in templates if selector <= t["metadata"]["labels"].items()]
    return template["spec"]


@pytest.mark.parametrize("kubernetes", ["1.30", "1.37"])
def test_fits_the_schemas(manifests, kubernetes):
    for manifest in manifests:
        kubernetes_validate.validate(manifest, kubernetes, strict=True)


def test_clients_reach_only_sluice(manifests, pod):
    [exposed] = find(manifests, "Service", "sluice")["spec"]["ports"]
    port = named(named(pod["containers"], "sluice")["ports"], exposed["targetPort"])
    rules = find(manifests, "NetworkPolicy", "sluice")["spec"]["ingress"]
    assert [r["ports"] for r in rules if "from" not in r] == [[{"port": port["containerPort"]}]]


@pytest.mark.parametrize("manifests", ["k8s"], indirect=True)
def test_sluice_accepts_its_config(manifests, pod, home, tmp_path):
    config = tmp_path / "sluice.yaml"
    config.write_text(find(manifests, "ConfigMap", "sluice")["data"]["sluice.yaml"])
    variables = named(pod["containers"], "sluice")["env"]
    secrets = {variable["name"]: "secret" for variable in variables if "valueFrom" in variable}
    run(home / "bin/sluice", "check", config, env=os.environ | secrets)


def test_the_pod_monitor_names_the_admin_port(pod):
    [monitor] = build("k8s/monitoring")
    [endpoint] = monitor["spec"]["podMetricsEndpoints"]
    assert (
        endpoint["port"] == named(pod["containers"], "sluice")["readinessProbe"]["httpGet"]["port"]
    )
