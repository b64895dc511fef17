# One route for each sort of counter. The periods are long, so that no budget refills during a test.
client_ip: { trusted_proxies: [127.0.0.1] }
admin: { token: 0123456789abcdef }
redis: { url: "${REDIS}", on_failure: closed, timeout: 10s }
bans: { after: 5/day, duration: 2hour }
groups:
  members: { file: "${INPUTS}/members.txt" }
x-relay: &relay { upstream: "${RELAY}", public_urls: [wss://relay.example.com] }
x-rule: &rule { name: budget, rate: 5/day }
routes:
  - { <<: *relay, name: ip, path: /ip, limits: [{ <<: *rule, type: req, per: ip }] }
  - { <<: *relay, name: ipv6, path: /ipv6, limits: [{ <<: *rule, type: req, per: ip, algorithm: sliding_window }] }
  - { <<: *relay, name: subnet, path: /subnet, limits: [{ <<: *rule, type: req, per: subnet }] }
  - { <<: *relay, name: route, path: /route, limits: [{ <<: *rule, type: req, per: route, algorithm: sliding_window }] }
  - { <<: *relay, name: pubkey, path: /pubkey, auth: proxy, limits: [{ <<: *rule, type: req, per: pubkey }] }
  - { <<: *relay, name: author, path: /author, limits: [{ <<: *rule, type: event, per: author }] }
  - { <<: *relay, name: kind, path: /kind, limits: [{ <<: *rule, type: event, kinds: [1], per: kind, burst: 8 }] }
  - { <<: *relay, name: pair, path: /pair, limits: [{ <<: *rule, type: event, kinds: [1], per: [ip, kind], algorithm: sliding_window }] }
  - { <<: *relay, name: filters, path: /filters, limits: [{ <<: *rule, type: req, per: ip, cost: filters, rate: 11/day }] }
  - { <<: *relay, name: bytes, path: /bytes, limits: [{ <<: *rule, type: req, per: ip, cost: bytes, rate: 100/day, algorithm: sliding_window }] }
  - { <<: *relay, name: leases, path: /leases, limits: [], caps: { connections_per_ip: 1 } }
