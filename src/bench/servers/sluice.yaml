# A route for each workload. A rate of 1000000/min is counted, and never reached.
listen: {{.Listen}}
admin: { listen: "127.0.0.1:0" }
drain: 100ms
timeouts: { idle: 10min }
client_ip: { trusted_proxies: [127.0.0.1] }
# Only the clients of one benchmark ask for it.
compression: true
{{- if .TLS}}
tls: { cert: cert.pem, key: key.pem }
{{- end}}
{{- if .Redis}}
# Closed, so that an outage ends the run and does not flatter it.
redis: { url: "{{.Redis.URL}}", {{if .Cluster}}mode: cluster, {{end}}on_failure: closed, timeout: 5s }
{{- end}}
routes:
  - name: ip
    path: /ip
    upstream: &relay ws://{{.Relay}}
    limits:
      - &ip { name: ip, type: [event, req], per: ip, rate: 1000000/min }
  # As many rules on a REQ as the default limits have.
  - name: reads
    path: /reads
    upstream: *relay
    limits:
      - { name: reads, type: req, per: connection, rate: 1000000/min }
      - { name: reads-per-ip, type: req, per: ip, rate: 1000000/min }
      - { name: messages, type: message, per: connection, rate: 1000000/min }
{{- if not .Baseline}}
  - name: defaults
    path: /defaults
    upstream: *relay
    presets: [default]
    limits:
      - &reads { name: reads, rate: 1000000/min, burst: ~ }
      - &reads-per-ip { name: reads-per-ip, rate: 1000000/min, burst: ~ }
      - { name: messages, rate: 1000000/min, burst: ~ }
  - name: without-spam
    path: /without-spam
    upstream: *relay
    presets: [default]
    limits:
      - &events { name: events, rate: 1000000/min }
      - &events-per-ip { name: events-per-ip, rate: 1000000/min }
      - &messages { name: messages, rate: 1000000/min, burst: ~ }
  - name: with-spam
    path: /with-spam
    upstream: *relay
    presets: [spam]
    limits:
      - *reads
      - *reads-per-ip
      - *events
      - *events-per-ip
      - *messages
      - { name: inbox, rate: 1000000/min, burst: ~ }
      # The notes of the pool come round again.
      - { name: copies, burst: 1000 }
      - { name: links, burst: 1000 }
  - { name: waves, path: /waves, upstream: *relay, presets: [spam] }
{{- end}}
  - name: three
    path: /three
    upstream: *relay
    limits:
      - *ip
      - { name: connection, type: message, per: connection, rate: 1000000/min }
      - { name: author, type: event, per: author, rate: 1000000/min }
  - name: tight
    path: /tight
    upstream: *relay
    limits:
      - { name: ip, type: event, per: ip, rate: 30/min, burst: 2 }
      - { name: author, type: event, per: author, rate: 1000000/min }
  - name: once
    path: /once
    upstream: *relay
    limits:
      - { name: notes, type: event, per: author, rate: 1/day }
  - name: keys
    path: /keys
    upstream: *relay
    limits:
      - { name: kinds, type: event, per: [ip, kind], rate: 1000000/min }
  - name: narrow
    path: /narrow
    upstream: *relay
    limits:
      - { name: window, type: event, per: kind, rate: 10/min, algorithm: sliding_window }
  - name: wide
    path: /wide
    upstream: *relay
    limits:
      - { name: window, type: event, per: route, rate: 10000/min, algorithm: sliding_window }
{{- range .IdleRules}}
  - name: rules-{{.}}
    path: /rules-{{.}}
    upstream: *relay
    limits:
      - *ip
      {{- range .}}
      - { name: idle-{{.}}, type: event, kinds: [300{{printf "%02d" .}}], per: ip, rate: 1/min }
      {{- end}}
{{- end}}
