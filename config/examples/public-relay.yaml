# yaml-language-server: $schema=../sluice.schema.json
# An open relay on one machine, behind nginx or Caddy. Try it: sluice check config/examples/public-relay.yaml

listen: 127.0.0.1:7447

# Without this, every client would seem to be the proxy in front, and all would share one budget.
client_ip:
  trusted_proxies: [127.0.0.1]

# Events reach clients in about 0.6 of their size.
compression: true

routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com] # what a NIP-42 AUTH must name
    presets: [spam] # the rules of config/*-limits.yaml, and the queue for reads
    limits:
      # Each address gets a tenth of the relay's time.
      - { name: relay-time, type: [req, count, neg], per: ip, cost: time, rate: 6s/min, action: delay }
    caps:
      subscriptions: 300
      filters: 50
      filter_limit: 5000
      default_limit: 500  # for a filter that has no limit
      future_skew: 15min
