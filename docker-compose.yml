# Sluice in front of nostr-rs-relay, counting in Redis. Clients connect to ws://localhost:7447.
#
#   docker compose up --detach
#   docker compose --profile monitoring up --detach    # adds a dashboard at http://localhost:3000
#   docker compose exec sluice cat /var/lib/sluice/admin-token    # for http://localhost:9464
name: sluice

services:
  sluice:
    build: .
    environment:
      SLUICE_CONFIG: /etc/sluice/sluice.yaml
      SLUICE_STATE_DIR: /var/lib/sluice
      # Unless you set a token of your own, the first start puts a random one in this file.
      ADMIN_TOKEN_FILE: /var/lib/sluice/admin-token
      SLUICE_ADMIN_TOKEN: ${SLUICE_ADMIN_TOKEN:-}
    ports:
      - "7447:7447"
      - "127.0.0.1:9464:9464" # the status page
    volumes:
      # The folder and not the file, or an editor that replaces the file would hide its change.
      - ./config/compose:/etc/sluice:ro
      - state:/var/lib/sluice
    depends_on: [relay, redis]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 512m
    ulimits:
      nofile: 65536 # two for each client
    stop_grace_period: 20s # longer than the drain
    restart: unless-stopped

  relay:
    image: scsibug/nostr-rs-relay:0.9.0
    # The image's own command runs under a shell, which keeps SIGTERM from the relay.
    command: [./nostr-rs-relay, --db, db]
    volumes:
      - ./config/compose/relay.toml:/usr/src/app/config.toml:ro
      - relay:/usr/src/app/db
    restart: unless-stopped

  redis:
    image: redis:8.10-alpine
    # Nothing is written to disk: after a restart, counters start again and Sluice writes its bans back.
    command: [redis-server, --save, "", --maxmemory, 128mb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped

  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.13.2
    volumes:
      - ./config/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    profiles: [monitoring]
    image: grafana/grafana:13.1.3
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/sluice.json
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - ./config/grafana:/etc/grafana/provisioning:ro
    depends_on: [prometheus]
    restart: unless-stopped

volumes:
  state:
  relay:
  prometheus:
