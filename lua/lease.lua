-- Acquires, renews or releases a lease: one entry in a set of limited size.
-- KEYS     a sorted set of holders, each with the time at which its lease expires
-- ARGV     the time in ms, or "" for Redis's own; the holder; the maximum number of holders; the
--          lease's TTL in ms, or 0 to release it
-- Returns  1 if the holder now has the lease, else 0; or BADKEY

local key, holder, max, ttl = KEYS[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local now = require("clock")(ARGV[1])
local checked = require("read_if_valid")

if not checked.last_score(key) then
  return checked.bad_key(key)
end
redis.call("ZREMRANGEBYSCORE", key, "-inf", now)
redis.call("ZREM", key, holder)
if ttl == 0 or redis.call("ZCARD", key) >= max then
  return 0
end
redis.call("ZADD", key, now + ttl, holder)
redis.call("PEXPIRE", key, ttl)
return 1
