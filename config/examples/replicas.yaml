# yaml-language-server: $schema=../sluice.schema.json
# Several replicas that share their counters, with two relays on one host name.

listen: 0.0.0.0:7447

client_ip:
  trusted_proxies: [10.0.0.0/8] # the load balancers

redis:
  url: redis://redis:6379
  password: ${REDIS_PASSWORD:-}
  on_failure: local # while Redis is down, each replica counts for itself

# Events reach clients in about 0.6 of their size.
compression: true

routes:
  # The first match wins, so the narrower route comes first.
  - name: inbox
    host: relay.example.com
    path: /inbox
    upstream: ws://inbox:7777/ # a path here replaces the prefix
    queue: true
    limits:
      - &connects { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
      - &messages { name: messages, type: message, per: connection, rate: 100/s, burst: 8000, action: delay }
      # A gift wrap has a one-time author, so a rule per author would limit nothing.
      - { name: wraps, type: event, per: ip, rate: 120/min }
      - { name: reads, type: [req, count], per: ip, rate: 300/min }

  - name: main
    host: relay.example.com
    upstream: ws://relay:7777
    queue: true
    limits:
      - *connects
      - *messages
      - name: notes
        type: event
        kinds: [1, 7, 30000-39999] # a range includes both its ends
        per: author
        rate: 30/min
      # Keys are free, so a limit on authors needs one on addresses beside it.
      - { name: strangers, type: event, only: [anonymous], per: ip, rate: 60/min }
      - { name: everyone, type: event, per: ip, rate: 600/min }
      # Never more than 10 in any hour, and none while Redis is down.
      - { name: profiles, type: event, kinds: [0], per: author, rate: 10/hour, algorithm: sliding_window, on_failure: closed }
      - { name: reads, type: [req, count], per: ip, rate: 300/min, burst: 600 }
