import json
import re
import subprocess

import pytest
import yaml
from support import ROOT, free_port, run, server, wait_for
from websockets.sync.client import connect

PROMETHEUS = ROOT / "config/prometheus"
DASHBOARD = json.loads((ROOT / "config/grafana/dashboards/sluice.json").read_text())
PANELS = [target["expr"] for panel in DASHBOARD["panels"] for target in panel.get("targets", [])]
VARIABLES = [v["query"] for v in DASHBOARD["templating"]["list"] if v["type"] == "query"]
ALERTS = yaml.safe_load((PROMETHEUS / "alerts.yml").read_text())["groups"][0]["rules"]
QUERIES = PANELS + VARIABLES + [alert["expr"] for alert in ALERTS]

# A word with an underscore that is no function, no variable and no label's value.
METRIC = re.compile(r'(?<![\w$"])([a-z]+_\w+)\b(?!\()(?:\{(.*?)\})?')


@pytest.fixture(scope="module")
def scrape(sluice, relay, tmp_path_factory):
    """The metrics of a Sluice with Redis and a group, after an event and a garbage collection."""
    port = free_port()
    config = {
        "redis": {"url": f"redis://127.0.0.1:{port}", "on_failure": "local"},
        "groups": {"friends": {"ips": ["192.0.2.1"]}},
        "routes": [{"name": "main", "upstream": relay}],
    }
    redis = "redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""
    with server(*redis, port=port, cwd=tmp_path_factory.mktemp("redis")), sluice(config) as running:
        with connect(running.url) as client:
            event = {"id": "0" * 64, "pubkey": "0" * 64, "sig": "0" * 128}
            event |= {"kind": 1, "created_at": 0, "tags": [], "content": ""}
            client.send(json.dumps(["EVENT", event]))
            client.recv(30)
        run("jcmd", str(running.process.pid), "GC.run")
        wait_for(lambda: "jvm_gc_pause_seconds" in running.scrape())
        return running.scrape()


def test_promtool_accepts_the_config_and_the_alerts():
    run("promtool", "check", "config", PROMETHEUS / "prometheus.yml")


def test_alerts_fire_when_they_should_and_only_then():
    run("promtool", "test", "rules", ROOT / ".ci/deployment/alerts-test.yml")


def test_every_panel_has_a_valid_query(tmp_path):
    rules = [{"record": "panel", "expr": q.replace("$__rate_interval", "1m")} for q in PANELS]
    (tmp_path / "rules.yml").write_text(yaml.dump({"groups": [{"name": "all", "rules": rules}]}))
    run("promtool", "check", "rules", "--lint=none", tmp_path / "rules.yml")


@pytest.mark.parametrize(
    "series, text",
    [
        ({"up": 1, "sluice_config_last_reload_ok": 1, "sluice_store_up": 1}, "up"),
        ({"up": 1, "sluice_config_last_reload_ok": 1, "sluice_store_up": 0}, "down"),
        ({"up": 1, "sluice_config_last_reload_ok": 1}, "not in use"),
        ({"up": 1, "sluice_config_last_reload_ok": 0}, "not in use"),
        ({"up": 0}, "no data"),
    ],
)
def test_the_redis_tile_says_not_in_use_only_of_a_running_sluice(series, text, tmp_path):
    [tile] = [p for p in DASHBOARD["panels"] if p["type"] == "stat" and p["title"] == "Redis"]
    display = tile["fieldConfig"]["defaults"]
    [mapping] = display["mappings"]
    values = [int(value) for value, shown in mapping["options"].items() if shown["text"] == text]
    assert values or display["noValue"] == text

    scraped = [{"series": f'{name}{{job="sluice"}}', "values": str(n)} for name, n in series.items()]
    query = {
        "expr": tile["targets"][0]["expr"].replace("$instance", ".*"),
        "exp_samples": [{"labels": "{}", "value": value} for value in values],
    }
    test = {"interval": "1m", "input_series": scraped, "promql_expr_test": [query]}
    (tmp_path / "test.yml").write_text(yaml.dump({"tests": [test]}))
    run("promtool", "test", "rules", tmp_path / "test.yml")


def test_promtool_reads_the_scrape(scrape):
    lint = subprocess.run(
        ["promtool", "check", "metrics"], input=scrape, capture_output=True, text=True
    )
    # These break Prometheus's naming customs, but dashboards elsewhere know them by these names.
    customary = ("nostr_relay_", "jvm_", "process_", "system_")
    assert [line for line in lint.stderr.splitlines() if not line.startswith(customary)] == []


@pytest.mark.parametrize("query", [q for q in QUERIES if not q.startswith("up{")])
def test_a_query_names_only_series_that_exist(query, scrape):
    selectors = METRIC.findall(query)
    assert selectors
    for metric, labels in selectors:
        wanted = re.findall(r'\b(?!job|instance)(\w+)(?:!?(="[^"]*")|=~)', labels)
        series = re.findall(rf"^{metric}[{{ ].*", scrape, re.MULTILINE)
        assert any(all(name + value in line for name, value in wanted) for line in series), metric


def test_the_reload_alert_holds_until_a_reload_works(sluice, relay):
    with sluice({"routes": [{"upstream": relay}]}) as running:
        good = running.config.read_text()
        assert "sluice_config_last_reload_ok 1" in running.scrape()
        for text, value in ("routes: oops", 0), (good, 1):
            running.config.write_text(text)
            wait_for(lambda: f"sluice_config_last_reload_ok {value}" in running.scrape())


def test_the_docs_name_every_metric_and_alert(scrape):
    page = (ROOT / "docs/monitoring.md").read_text()
    metrics = re.findall(r"^# TYPE ((?:sluice|nostr)_\w+)", scrape, re.MULTILINE)
    names = [name.removesuffix("_max") for name in metrics] + [alert["alert"] for alert in ALERTS]
    assert [name for name in names if f"`{name}`" not in page] == []
