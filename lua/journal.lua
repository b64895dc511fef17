-- Appends entries to the journal that all replicas share, and reads the next page of it.
-- KEYS     two sorted sets of the same entries: by serial number, and by the time of their expiry;
--          and the generation, which is new whenever the journal has been lost
-- ARGV     the time in ms, or "" for Redis's own; the last serial number that the caller has seen;
--          the page size; then for each new entry its text and its TTL in ms
-- Returns  the generation, or "" if the journal is empty; then for each entry after that number,
--          oldest first: its serial number, and its text. Or BADKEY.

local by_serial, by_expiry, generation = KEYS[1], KEYS[2], KEYS[3]
local now = require("clock")(ARGV[1])
local page_size = tonumber(ARGV[3])
local checked = require("read_if_valid")

for _, key in ipairs({ by_serial, by_expiry }) do
  if not checked.last_score(key) then
    return checked.bad_key(key)
  end
end
local was_empty = redis.call("EXISTS", by_serial) == 0

-- Serial numbers follow the clock, so they keep rising when Redis has lost its data.
for arg = 4, #ARGV, 2 do
  local serial = math.max(now * 1000, checked.last_score(by_serial) + 1)
  redis.call("ZADD", by_serial, string.format("%.0f", serial), ARGV[arg])
  redis.call("ZADD", by_expiry, now + ARGV[arg + 1], ARGV[arg])
end

local ttl = checked.last_score(by_expiry) - now
if #ARGV > 3 then
  local expired = redis.call("ZRANGEBYSCORE", by_expiry, "-inf", now, "LIMIT", 0, 2 * page_size)
  for _, key in ipairs(KEYS) do
    if #expired > 0 and key ~= generation then
      redis.call("ZREM", key, unpack(expired))
    end
    redis.call("PEXPIRE", key, ttl)
  end
end

-- Older releases write entries too, and know of no generation.
local reply = { "" }
if ttl > 0 and redis.call("EXISTS", by_serial) == 1 then
  reply[1] = not was_empty and redis.pcall("GET", generation)
  if type(reply[1]) ~= "string" then
    reply[1] = string.format("%d", now)
    redis.call("SET", generation, reply[1], "PX", string.format("%d", ttl))
  end
end

local after = "(" .. ARGV[2]
local found =
  redis.call("ZRANGEBYSCORE", by_serial, after, "+inf", "WITHSCORES", "LIMIT", 0, page_size)
for i = 1, #found, 2 do
  reply[i + 1], reply[i + 2] = tonumber(found[i + 1]), found[i]
end
return reply
