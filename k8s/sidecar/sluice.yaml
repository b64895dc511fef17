# yaml-language-server: $schema=../../config/sluice.schema.json
# Sluice's config in the cluster. Applying a change reloads it, once the kubelet has synced the file.
redis:
  url: redis://sluice-redis:6379
  password: ${REDIS_PASSWORD}
  on_failure: local

# Events reach clients in about 0.6 of their size.
compression: true

routes:
  - name: main
    upstream: ws://127.0.0.1:7777
    public_urls: [wss://relay.example.com]
    # Readiness follows this probe, so it runs more often than by default.
    probe: { interval: 10s }
    # The rules of config/default-limits.yaml and config/spam-limits.yaml.
    presets: [spam]
