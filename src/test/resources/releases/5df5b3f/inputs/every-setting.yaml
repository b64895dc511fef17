# Each setting that the examples leave out, and each way to write a value.
listen: "[::1]:7447"
admin: { listen: 127.0.0.1:9464, token: "${TOKEN:-0123456789abcdef}" }
log: { level: DEBUG, format: json, addresses: masked }
compression: true
shadow: true
drain: 1500ms
timeouts: { handshake: 5s, relay: 1min, idle: 1hour }
client_ip: { trusted_proxies: "10.0.0.0/8, ::1", header: X-Real-IP, ipv6_prefix: 56 }
redis:
  url: [redis://sentinel-1:26379, redis://sentinel-2:26379]
  mode: sentinel
  master: main
  username: sluice
  password: pa$${ss
  timeout: 250ms
  key_prefix: mine
  on_failure: open
groups:
  staff: { ips: 192.0.2.0/24, file: [staff.txt, more-staff.txt] }
bans: { after: 100 / minute, duration: 1hour, max_duration: 7day, except: staff }
x-ignored: &kinds [1, 7, 30000-39999]
routes:
  - name: main
    upstream: wss://relay.example.com/inner
    host: relay.example.com
    path: /nostr
    preserve_host: true
    auth: relay
    rewrite_replies: false
    compression: false
    readers: { groups: [staff], kinds: [4] }
    writers: { groups: [authenticated], kinds: *kinds }
    probe: { interval: 1min, timeout: 2s, write: true, key: "${PROBE_KEY}" }
    plugin: { command: [./policy.py, --strict], format: sprocket, timeout: 500ms, on_failure: closed }
    caps:
      message_bytes: 512KiB
      content_length: [{ kinds: [30023], max: 200000 }, { except_kinds: [1], max: 9000 }, 8000]
    limits:
      - { name: slow, type: event, except_kinds: *kinds, per: [author, kind], rate: 12/min, half_life: 1min, on_failure: local }
      - { name: auths, type: auth, per: connection, rate: 5/10s, algorithm: sliding_window, action: refuse }
      - { name: upload, type: message, per: ip, cost: bytes, rate: 2MB/min, action: delay, max_delay: 5s }
      - { name: keys, type: "req, count, neg", only: authenticated, per: pubkey, cost: messages, rate: 300/min }
