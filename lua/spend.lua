-- Decides a batch of charge requests, one after another. Each charges all of its counters, or none.
-- KEYS     for each request: its replay marker, if it has one; then for each charge its counter,
--          followed by its replay counter if it has one
-- ARGV     the time in ms, or "" for Redis's own; then the requests, packed into one argument.
--          A request is three numbers: 1 to commit or 0 to charge nothing, the marker's TTL in ms
--          or 0 for no marker, and how many charges follow. A charge is what unpack_charge.lua
--          reads, and then 1 if it has a replay counter, else 0.
-- Returns  in one list, for each request: 1 if the marker was already there, else 0; then for each
--          charge 0, the ms to wait or -1 for a bad key, and the time under which it was recorded
--          or 0
--
-- Redis has no `require`: LuaScript.java puts the named file in its place.

local unpack_charge = require("unpack_charge")
local now = require("clock")(ARGV[1])

local packed, offset, key_index = ARGV[2], 1, 1
local reply, recorders = {}, {}

while offset <= #packed do
  local commit, marker_ttl, charges
  commit, marker_ttl, charges, offset = struct.unpack(">ddd", packed, offset)
  local granted = commit == 1
  local marker = marker_ttl > 0 and KEYS[key_index]
  local replay = marker and redis.call("EXISTS", marker) or 0
  key_index = marker and key_index + 1 or key_index

  local start = #reply + 1
  reply[start] = replay
  for i = 1, charges do
    local algorithm, cost, param1, param2, after = unpack_charge(packed, offset)
    local replay_keys
    replay_keys, offset = struct.unpack(">d", packed, after)
    local key = KEYS[key_index + replay_keys * replay]
    local wait, record = algorithm.decide(key, now, cost, param1, param2)
    reply[start + 2 * i - 1] = wait or -1
    reply[start + 2 * i] = 0
    recorders[i] = record
    granted = granted and wait == 0
    key_index = key_index + 1 + replay_keys
  end

  if granted then
    for i = 1, charges do
      reply[start + 2 * i] = recorders[i]()
    end
    if marker and replay == 0 then
      redis.call("SET", marker, "1", "PX", string.format("%d", marker_ttl))
    end
  end
end
return reply
