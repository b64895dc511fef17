# The same in every release: one route with the default limits, which check an event's signature.
listen: {{.Listen}}
admin: { listen: "127.0.0.1:0" }
drain: 100ms
routes:
  - upstream: ws://{{.Relay}}
