# The preset `default`: the limits of a route that has no `limits` of its own, or that names a preset.
# They are meant to stop floods, and to go unnoticed by real clients. docs/presets.md says how to
# change one.

# A household's devices may all reconnect at once; a reconnect loop may not go on.
- { name: connects, type: connect, per: ip, rate: 30/min, burst: 60 }
- { name: http, type: http, per: ip, rate: 300/min }

# The queue guards the relay's time, so these only bound a loop. No client retries a refused read.
- name: reads
  type: [req, count, neg]
  per: connection
  rate: 30/s
  burst: 2000
  action: delay
  max_delay: 10s
- name: reads-per-ip
  type: [req, count, neg]
  per: ip
  rate: 60/s
  burst: 4000
  action: delay
  max_delay: 10s

# Keys are free, so the limit on an author needs one on the address beside it.
- { name: events, type: event, except_kinds: [20000-29999], max_age: 3d, per: author, rate: 60/min }
- { name: events-per-ip, type: event, except_kinds: [20000-29999], max_age: 3d, per: ip, rate: 120/min }

# Someone who moves to this relay brings their old events. Gift wraps are backdated by less than this.
- { name: history, type: event, except_kinds: [20000-29999], min_age: 3d, per: ip, rate: 120/min, burst: 5000 }

# Remote signers, wallets and their gift wraps come in bursts, and a person is waiting for each.
- name: signers
  type: event
  kinds: &signers [21059, 23194-23197, 24133]
  per: ip
  rate: 20/s
  burst: 1000
  action: delay
  max_delay: 4s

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
  share: ip
  rate: 100/s
  burst: 300

- { name: auths, type: auth, per: ip, rate: 120/min, burst: 200 }

# Catches what no other rule does: unknown verbs, malformed messages and negentropy rounds.
- { name: messages, type: message, per: connection, rate: 100/s, burst: 8000, action: delay }
