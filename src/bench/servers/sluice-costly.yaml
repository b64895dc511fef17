# The routes to the SQLite relay. A baseline gets only the first, since it may not know the queue.
listen: {{.Listen}}
admin: { listen: "127.0.0.1:0" }
drain: 100ms
timeouts: { idle: 10min }
client_ip: { trusted_proxies: [127.0.0.1] }
routes:
  - name: defaults
    path: /defaults
    upstream: &relay ws://{{.Relay}}
{{- if not .Baseline}}
  - name: time
    path: /time
    upstream: *relay
    presets: [default]
    limits:
      - { name: relay-time, type: [req, count, neg], per: ip, cost: time, rate: 6s/min, action: delay }
  - name: queue
    path: /queue
    upstream: *relay
    queue: true
    limits: []
  - name: plain
    path: /plain
    upstream: *relay
    limits: []
{{- end}}
