# Timelines for config/prometheus/alerts.yml.
rule_files:
  - ../../config/prometheus/alerts.yml

tests:
  - name: Sluice stops answering
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x5 0+0x5 }
    promql_expr_test:
      - expr: &firing count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 9m
        exp_samples:
          - { labels: '{alertname="SluiceDown"}', value: 1 }

  - name: an outage of Redis names the policies that decide, and no other
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_store_up', values: 1+0x5 0+0x10 1+0x10 }
      - { series: 'sluice_store_fallbacks_total{policy="open"}', values: 0+0x5 0+9x10 90+0x10 }
      - { series: 'sluice_store_fallbacks_total{policy="closed"}', values: 0+0x30 }
      - { series: 'sluice_store_fallbacks_total{policy="local"}', values: 0+0x5 0+9x10 90+0x10 }
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - { labels: '{alertname="SluiceRedisDown"}', value: 1 }
          - { labels: '{alertname="SluiceRedisDownAndAdmitting"}', value: 1 }
          - { labels: '{alertname="SluiceRedisDownAndCountingLocally"}', value: 1 }
      - expr: *firing
        eval_time: 18m
        exp_samples: []

  - name: an outage of Redis under closed
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_store_up', values: 0+0x10 }
      - { series: 'sluice_store_fallbacks_total{policy="closed"}', values: 0+9x10 }
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples:
          - { labels: '{alertname="SluiceRedisDown"}', value: 1 }
          - { labels: '{alertname="SluiceRedisDownAndRefusing"}', value: 1 }

  - name: a relay fails its reads, and then dies
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'nostr_relay_up{relay="main"}', values: 1+0x5 0+0x20 }
      - { series: 'nostr_relay_open_ok{relay="main"}', values: 1+0x15 0+0x10 }
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 12m
        exp_samples:
          - { labels: '{alertname="SluiceRelayFailing"}', value: 1 }
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="SluiceRelayDown"}', value: 1 }

  - name: a failed reload shows until one works
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_config_last_reload_ok', values: 1+0x5 0+0x60 1+0x5 }
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples: []
      - expr: *firing
        eval_time: 60m
        exp_samples:
          - { labels: '{alertname="SluiceReloadFailed"}', value: 1 }
      - expr: *firing
        eval_time: 70m
        exp_samples: []

  - name: steady refusals are no jump, and ten times as many are
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_decisions_total{route="main",outcome="limited"}', values: 0+120x90 12000+1200x20 }
    promql_expr_test:
      - expr: *firing
        eval_time: 90m
        exp_samples: []
      - expr: *firing
        eval_time: 100m
        exp_samples:
          - { labels: '{alertname="SluiceRefusalsJumped"}', value: 1 }

  - name: a few refusals after none are no jump
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_decisions_total{route="main",outcome="limited"}', values: 0+0x90 0+30x20 }
    promql_expr_test:
      - expr: *firing
        eval_time: 105m
        exp_samples: []

  - name: reads begin to wait
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_queue_reads_total{route="main",outcome="sent"}', values: 0+100x60 }
      - { series: 'sluice_queue_reads_total{route="main",outcome="withdrawn"}', values: 0+100x60 }
      - { series: 'sluice_queue_wait_seconds_bucket{route="main",le="1.0"}', values: 0+95x30 2900+50x29 }
    promql_expr_test:
      - expr: *firing
        eval_time: 30m
        exp_samples: []
      - expr: *firing
        eval_time: 50m
        exp_samples:
          - { labels: '{alertname="SluiceReadsWaiting"}', value: 1 }

  - name: one group keeps failing to refresh, one never loads, and one fails briefly
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'sluice_group_refresh_ok{group="web"}', values: 1+0x5 0+0x30 }
      - { series: 'sluice_group_loaded{group="new"}', values: 0+0x30 }
      - { series: 'sluice_group_refresh_ok{group="members"}', values: 0+0x7 1+0x30 }
    promql_expr_test:
      - expr: *firing
        eval_time: 7m
        exp_samples: []
      - expr: *firing
        eval_time: 20m
        exp_samples:
          - { labels: '{alertname="SluiceGroupRefreshFailing"}', value: 2 }

  - name: descriptors run low
    interval: 1m
    input_series:
      - { series: 'up{job="sluice"}', values: 1+0x120 }
      - { series: 'process_files_open_files{job="sluice"}', values: 500+0x10 900+0x10 }
      - { series: 'process_files_max_files{job="sluice"}', values: 1024+0x30 }
    promql_expr_test:
      - expr: *firing
        eval_time: 10m
        exp_samples: []
      - expr: *firing
        eval_time: 18m
        exp_samples:
          - { labels: '{alertname="SluiceDescriptorsLow"}', value: 1 }
