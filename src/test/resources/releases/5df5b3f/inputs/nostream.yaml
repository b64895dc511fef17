# Settings of nostream, for `sluice import`.
limits:
  event:
    rateLimits:
      - { period: 60000, rate: 12, kinds: [1] }
