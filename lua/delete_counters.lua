-- Deletes counters.
-- KEYS     the counters, at most a few thousand
-- Returns  how many there were

return redis.call("DEL", unpack(KEYS))
