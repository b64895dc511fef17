--- # the manual's README.md
client_ip: { trusted_proxies: [127.0.0.1] }   # the nginx or Caddy in front
routes:
  - upstream: ws://127.0.0.1:7777
    limits:
      - { name: notes, type: event, kinds: [1, 7], per: author, rate: 30/min }
      - { name: events, type: event, per: ip, rate: 120/min }
      - { name: reads, type: [req, count], per: ip, rate: 300/min, burst: 600 }
--- # config/compose/sluice.yaml
# Sluice's config in docker-compose.yml. Saving this file reloads it.
redis:
  url: redis://redis:6379
  on_failure: local

routes:
  - name: main
    upstream: ws://relay:8080
    # The address that clients use. NIP-42 needs it here and in relay.toml.
    public_urls: [ws://localhost:7447]
    probe: { write: true }
    # No `limits`, so those of config/default-limits.yaml apply.
--- # config/default-limits.yaml, copied
routes:
- limits:
  # The limits of a route that has no `limits` of its own. To change one, copy this list under your
  # route's `limits`. They are meant to stop floods, and to go unnoticed by real clients.

  # A household's devices may all reconnect at once; a reconnect loop may not go on.
  - { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
  - { name: http, type: http, per: ip, rate: 300/min }

  # Clients open with a hundred subscriptions or more, and none of them retries a refused one.
  - { name: reads, type: [req, count, neg], per: connection, rate: 300/min, burst: 400 }
  - { name: reads-per-ip, type: [req, count, neg], per: ip, rate: 600/min, burst: 2000 }

  # Keys are free, so the limit on an author needs one on the address beside it.
  - { name: events, type: event, except_kinds: [20000-29999], per: author, rate: 60/min }
  - { name: events-per-ip, type: event, except_kinds: [20000-29999], per: ip, rate: 120/min }

  # Remote signers, wallets and their gift wraps come in bursts, and a person is waiting for each.
  - name: signers
    type: event
    kinds: &signers [21059, 23194-23197, 24133]
    per: ip
    rate: 600/min
    burst: 200

  # Other ephemeral events go to every subscriber, so they also share one budget for the whole relay.
  - name: ephemeral
    type: event
    kinds: [20000-29999]
    except_kinds: *signers
    per: ip
    rate: 300/min
    burst: 100
  - name: ephemeral-total
    type: event
    kinds: [20000-29999]
    except_kinds: *signers
    per: route
    rate: 100/s
    burst: 300

  - { name: auths, type: auth, per: ip, rate: 120/min, burst: 200 }

  # Catches what no other rule does: unknown verbs, malformed messages and negentropy rounds.
  - { name: messages, type: message, per: connection, rate: 50/s, burst: 1000 }
--- # config/examples/public-relay.yaml
# An open relay on one machine, behind nginx or Caddy. Try it: sluice check config/examples/public-relay.yaml

listen: 127.0.0.1:7447

# Without this, every client would seem to be the proxy in front, and all would share one budget.
client_ip:
  trusted_proxies: [127.0.0.1]

routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com] # what a NIP-42 AUTH must name
    # `limits` is left out, so those of config/default-limits.yaml apply.
    caps:
      subscriptions: 300
      filters: 50
      filter_limit: 5000
      future_skew: 15min
--- # config/examples/replicas.yaml
# Several replicas that share their counters, with two relays on one host name.

listen: 0.0.0.0:7447

client_ip:
  trusted_proxies: [10.0.0.0/8] # the load balancers

redis:
  url: redis://redis:6379
  password: ${REDIS_PASSWORD:-}
  on_failure: local # while Redis is down, each replica counts for itself

routes:
  # The first match wins, so the narrower route comes first.
  - name: inbox
    host: relay.example.com
    path: /inbox
    upstream: ws://inbox:7777/ # a path here replaces the prefix
    limits:
      # A gift wrap has a one-time author, so only the address can be limited.
      - { name: wraps, type: event, per: ip, rate: 120/min }
      - { name: reads, type: [req, count], per: ip, rate: 300/min }

  - name: main
    host: relay.example.com
    upstream: ws://relay:7777
    limits:
      - { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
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
--- # the manual's configuration.md
listen: 0.0.0.0:7447
client_ip: { trusted_proxies: [10.0.0.0/8] }
routes:
  - upstream: ws://127.0.0.1:7777
    limits:
      - { name: notes, type: event, per: ip, rate: 30/min }
--- # the manual's fronts.md
client_ip:
  trusted_proxies: [127.0.0.1]
--- # the manual's fronts.md
client_ip:
  trusted_proxies: [127.0.0.1]
--- # the manual's fronts.md
client_ip:
  header: CF-Connecting-IP
  trusted_proxies: [
    103.21.244.0/22, 103.22.200.0/22, 103.31.4.0/22, 104.16.0.0/13, 104.24.0.0/14, 108.162.192.0/18,
    131.0.72.0/22, 141.101.64.0/18, 162.158.0.0/15, 172.64.0.0/13, 173.245.48.0/20, 188.114.96.0/20,
    190.93.240.0/20, 197.234.240.0/22, 198.41.128.0/17,
    2400:cb00::/32, 2405:8100::/32, 2405:b500::/32, 2606:4700::/32, 2803:f800::/32, 2a06:98c0::/29,
    2c0f:f248::/32]
--- # the manual's fronts.md
client_ip:
  header: CF-Connecting-IP
  trusted_proxies: [127.0.0.1]
--- # the manual's install.md
routes:
  - name: main
    upstream: ws://127.0.0.1:7777
--- # the manual's kubernetes.md
client_ip:
  trusted_proxies: [10.244.0.0/16]
--- # the manual's limits.md
routes:
  - upstream: ws://127.0.0.1:7777
    limits:
      - { name: notes, type: event, kinds: [1, 7], per: author, rate: 30/min }
      - { name: events, type: event, per: ip, rate: 120/min }
      - { name: reads, type: [req, count], per: ip, rate: 300/min, burst: 600 }
--- # the manual's limits.md
routes:
  - upstream: ws://127.0.0.1:7777
    limits:
      - { name: trial, type: event, per: subnet, rate: 100/min, action: shadow }
      - { name: reads, type: req, per: ip, rate: 20/s, burst: 400, cost: filters, action: delay }
      - { name: scrapers, type: download, per: ip, rate: 100MiB/min }
--- # the manual's monitoring.md
routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    probe:
      interval: 30s         # default; from the end of one probe to the start of the next
      timeout: 5s           # default; for each check
      write: true           # default: false
      key: ${PROBE_KEY:-}   # nsec or hex; default: a new key at each start
--- # the manual's operating.md
tls:
  cert: /etc/letsencrypt/live/relay.example.com/fullchain.pem
  key: /etc/letsencrypt/live/relay.example.com/privkey.pem
--- # the manual's operating.md
client_ip:
  proxy_protocol: true
  trusted_proxies: [10.0.0.0/8]
--- # the manual's plugins.md
routes:
  - upstream: ws://127.0.0.1:7777
    plugin: { command: [./policy.py], timeout: 1s, on_failure: open }
--- # the manual's policy.md
groups:
  friends:
    pubkeys: [npub10xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqpkge6d]
    ips: [192.0.2.0/24]
  spam: { file: spam.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    block: [spam]
    limits:
      - { name: strangers, type: event, per: ip, rate: 30/min, except: [friends] }
      - { name: friends, type: event, per: author, rate: 300/min, only: [friends] }
--- # the manual's policy.md
groups:
  members: { file: members.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    auth: proxy
    writers: { groups: [members], except_kinds: [24133] }
    readers: { groups: [members], except_kinds: [24133] }
--- # the manual's policy.md
routes:
  - upstream: ws://127.0.0.1:7777
    caps:
      subscriptions: 300
      filter_limit: 5000
      future_skew: 15min
      content_length:
        - { kinds: [30023], max: 200000 }
        - 8000
--- # the manual's policy.md
bans: { after: 100/min, duration: 10min, max_duration: 24h }
--- # the manual's policy.md
groups:
  members: { file: members.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    writers: [members]
    access_control: { description: Members may write., info_url: "https://example.com/join" }
--- # the manual's recipes.md
client_ip: { trusted_proxies: [127.0.0.1] }
bans: { after: 1000/min }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    caps:
      connections_per_ip: 100
      subscriptions: 300
      filters: 50
      filter_limit: 5000
      future_skew: 15min
--- # the manual's recipes.md
client_ip: { trusted_proxies: [127.0.0.1] }
groups:
  members: { file: members.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://paid.example.com]
    writers: [members]
    access_control: { description: Members may write., info_url: "https://example.com/join" }
    limits:
      - { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
      - { name: events, type: event, per: author, rate: 300/min }
      - { name: reads, type: [req, count, neg], per: ip, rate: 600/min, burst: 2000, action: delay }
      - { name: scrapers, type: download, per: ip, rate: 100MiB/min }
      - { name: messages, type: message, per: connection, rate: 50/s, burst: 1000 }
--- # the manual's recipes.md
client_ip: { trusted_proxies: [127.0.0.1] }
groups:
  members: { file: members.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://inbox.example.com]
    auth: proxy
    readers: [members]
    caps: { kinds: [1059], content_length: 100000, future_skew: 15min }
    limits:
      - { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
      - { name: wraps, type: event, per: ip, rate: 60/min }
      - { name: wraps-per-subnet, type: event, per: subnet, rate: 300/min }
      - { name: messages, type: message, per: connection, rate: 20/s, burst: 400 }
--- # the manual's recipes.md
client_ip: { trusted_proxies: [127.0.0.1] }
routes:
  - upstream: ws://127.0.0.1:7777
    caps: { kinds: [13194, 23194-23197, 24133], subscriptions: 50, past_skew: 10min }
    limits:
      - { name: connects, type: connect, per: ip, rate: 60/min }
      - { name: requests, type: event, per: ip, rate: 600/min, burst: 200, action: delay, max_delay: 1s }
      - { name: messages, type: message, per: connection, rate: 50/s, burst: 400 }
--- # the manual's recipes.md
client_ip: { trusted_proxies: [127.0.0.1] }
bans: { after: 100/min, duration: 30min }
groups:
  known: { file: known.txt }
  attackers: { file: blocked.txt }
routes:
  - upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    block: [attackers]
    caps: { connections: 10000, connections_per_ip: 10, filters: 10, filter_limit: 500, past_skew: 10min }
    limits:
      - { name: connects, type: connect, per: subnet, rate: 30/min }
      - { name: http, type: http, per: subnet, rate: 60/min }
      - { name: known, type: event, only: [known], per: author, rate: 60/min }
      - { name: strangers, type: event, except: [known], per: ip, rate: 5/min }
      - { name: all-strangers, type: event, except: [known], per: route, rate: 20/s }
      - { name: reads, type: [req, count, neg], per: ip, rate: 120/min, burst: 300 }
      - { name: scrapers, type: download, per: subnet, rate: 20MiB/min }
      - { name: messages, type: message, per: ip, rate: 20/s, burst: 400 }
--- # the manual's redis.md
redis:
  url: redis://redis:6379
  on_failure: local
--- # the manual's redis.md
redis:
  mode: sentinel
  master: main
  url: [redis://sentinel-1:26379, redis://sentinel-2:26379, redis://sentinel-3:26379]
  on_failure: local
--- # the manual's redis.md
redis:
  mode: cluster
  url: [redis://redis-1:6379, redis://redis-2:6379, redis://redis-3:6379]
  on_failure: local
--- # the manual's redis.md
redis:
  url: rediss://redis.example.com:6380
  ca_file: /etc/sluice/redis-ca.pem
  on_failure: local
--- # the manual's relays.md
client_ip:
  trusted_proxies: [127.0.0.1]      # only with nginx or the like in front
routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
--- # the manual's status.md
admin:
  listen: 127.0.0.1:9464
  token: ${ADMIN_TOKEN}   # from `openssl rand -hex 16`; or set SLUICE_ADMIN_TOKEN
--- # k8s/sidecar/sluice.yaml
# Sluice's config in the cluster. Applying a change reloads it, once the kubelet has synced the file.
redis:
  url: redis://sluice-redis:6379
  password: ${REDIS_PASSWORD}
  on_failure: local

routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    # Readiness follows this probe, so it runs more often than by default.
    probe: { interval: 10s }
    # No `limits`, so those of config/default-limits.yaml apply.
