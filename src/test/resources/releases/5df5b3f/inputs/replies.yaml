# Routes that give each sort of refusal.
client_ip: { trusted_proxies: [127.0.0.1] }
admin: { token: 0123456789abcdef }
redis: { url: "${REDIS}", on_failure: closed, timeout: 10s }
groups:
  members: { file: "${INPUTS}/members.txt" }
x-relay: &relay { upstream: "${RELAY}", public_urls: [wss://relay.example.com], limits: [] }
routes:
  - { <<: *relay, name: open, path: /open, limits: [{ name: trial, type: req, per: ip, rate: 1/day, action: shadow }] }
  - { <<: *relay, name: limited, path: /limited, limits: [{ name: once, type: message, per: ip, rate: 1/day }] }
  - { <<: *relay, name: door, path: /door, limits: [{ name: visits, type: [connect, http], per: ip, rate: 1/day, message: come back tomorrow }] }
  - { <<: *relay, name: costly, path: /costly, limits: [{ name: filters, type: req, per: ip, cost: filters, rate: 1/day }] }
  - { <<: *relay, name: authors, path: /authors, limits: [{ name: notes, type: event, kinds: [1, 5-7], except: [members], per: author, rate: 9/day }] }
  - { <<: *relay, name: blocking, path: /blocking, block: [members] }
  - { <<: *relay, name: mined, path: /mined, caps: { min_pow: 60 } }
  - { <<: *relay, name: full, path: /full, caps: { connections: 2, connections_per_ip: 1 } }
  - <<: *relay
    name: private
    path: /private
    auth: proxy
    readers: [members]
    writers: { groups: [members], except_kinds: [24133] }
    access_control: { description: Members only., info_url: "https://example.com/join" }
  - <<: *relay
    name: capped
    path: /capped
    caps:
      message_bytes: 1000
      subscriptions: 1
      neg_sessions: 1
      filters: 1
      filter_values: 1
      filter_limit: 10
      event_tags: 1
      content_length: 20
      future_skew: 1hour
      past_skew: 1hour
      except_kinds: [4]
  - <<: *relay
    name: plugged
    path: /plugged
    plugin:
      command: [sh, -c, 'while read -r line; do echo "$line" | sed -E ''s/.*("id":"[0-9a-f]+").*/{\1,"action":"reject"}/''; done']
      timeout: 20s
