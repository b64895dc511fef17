# yaml-language-server: $schema=../sluice.schema.json
# Sluice's config in docker-compose.yml. Saving this file reloads it.
redis:
  url: redis://redis:6379
  on_failure: local

# Events reach clients in about 0.6 of their size.
compression: true

routes:
  - name: main
    upstream: ws://relay:8080
    # The address that clients use. NIP-42 needs it here and in relay.toml.
    public_urls: [ws://localhost:7447]
    probe: { write: true }
    # The rules of config/default-limits.yaml and config/spam-limits.yaml.
    presets: [spam]
