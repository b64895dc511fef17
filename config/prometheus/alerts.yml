groups:
  - name: sluice
    rules:
      - alert: SluiceDown
        expr: up{job="sluice"} == 0 or absent(up{job="sluice"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Sluice does not answer Prometheus, so clients may not reach the relay.

      - alert: SluiceRedisDown
        expr: sluice_store_up == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Sluice on {{ $labels.instance }} cannot use Redis. Its log says why.

      - alert: SluiceRedisDownAndAdmitting
        expr: rate(sluice_store_fallbacks_total{policy="open"}[2m]) > 0 and ignoring (policy) sluice_store_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Redis is down, and rules with on_failure open limit nothing.

      - alert: SluiceRedisDownAndRefusing
        expr: rate(sluice_store_fallbacks_total{policy="closed"}[2m]) > 0 and ignoring (policy) sluice_store_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Redis is down, and rules with on_failure closed refuse everyone.

      - alert: SluiceRedisDownAndCountingLocally
        expr: rate(sluice_store_fallbacks_total{policy="local"}[2m]) > 0 and ignoring (policy) sluice_store_up == 0
        for: 1m
        labels: { severity: info }
        annotations:
          summary: Redis is down, and rules with on_failure local count in each replica alone.

      - alert: SluiceRelayDown
        expr: nostr_relay_open_ok == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The relay of route {{ $labels.relay }} accepts no connection.

      - alert: SluiceRelayFailing
        expr: nostr_relay_up == 0 and nostr_relay_open_ok == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The relay of route {{ $labels.relay }} accepts connections, but fails to read or write.

      - alert: SluiceReadsWaiting
        # Over a tenth of the reads wait for more than a second, or are refused after max_wait.
        expr: |
          sum by (route) (rate(sluice_queue_wait_seconds_bucket{le="1.0"}[5m]))
            < 0.9 * sum by (route) (rate(sluice_queue_reads_total{outcome!="withdrawn"}[5m]))
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The relay of route {{ $labels.route }} cannot keep up with reads. The status page says who uses its time.

      - alert: SluiceReloadFailed
        expr: sluice_config_last_reload_ok == 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: Sluice on {{ $labels.instance }} runs on its old config, and would not start with the new one.

      - alert: SluiceGroupRefreshFailing
        expr: sluice_group_refresh_ok == 0 or sluice_group_loaded == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Sluice on {{ $labels.instance }} cannot refresh the group {{ $labels.group }}. Its log says why.

      - alert: SluiceRefusalsJumped
        # Over one a second, and over five times the hour before. A route with no past counts as a jump.
        expr: |
          sum by (route) (rate(sluice_decisions_total{outcome!="allowed"}[5m])) > 1
          unless
          sum by (route) (rate(sluice_decisions_total{outcome!="allowed"}[5m]))
            <= 5 * sum by (route) (rate(sluice_decisions_total{outcome!="allowed"}[1h] offset 20m))
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Route {{ $labels.route }} refuses far more than usual. It is a flood, or a rule is too tight.

      - alert: SluiceDescriptorsLow
        expr: process_files_open_files{job="sluice"} / process_files_max_files > 0.8
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Sluice on {{ $labels.instance }} will soon have no file descriptor left for new clients.
