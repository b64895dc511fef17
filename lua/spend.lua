-- Decides a batch of charge requests, one after another. Each charges all of its counters, or none.
-- KEYS     for each request: its replay marker, if it has one; then for each charge its counter,
--          followed by its replay counter, its share and its once-marker, each if it has one
-- ARGV     the time in ms, or "" for Redis's own; then the requests, packed into one argument.
--          A request is three numbers: 1 to commit or 0 to charge nothing, the marker's TTL in ms
--          or 0 for no marker, and how many charges follow. A charge is what unpack_charge.lua
--          reads, and five numbers: 1 if it has a replay counter, 1 if it has a share, its
--          once-marker's TTL in ms, and its payer's id and free repeats; each is 0 otherwise.
-- Returns  in one list, for each request: 1 if the marker was already there, else 0; then for each
--          charge 0, the ms to wait, -1 for a bad counter or -2 for a bad share, and the time under
--          which it was recorded or 0
--
-- Redis has no `require`: LuaScript.java puts the named file in its place.

local unpack_charge = require("unpack_charge")
local now = require("clock")(ARGV[1])

local packed, offset, last_key = ARGV[2], 1, 0
local reply, recorders, share_recorders = {}, {}, {}

-- The markers that the request lacks, with their TTLs.
local new_markers

local function next_key(present)
  if present > 0 then
    last_key = last_key + 1
    return KEYS[last_key]
  end
end

-- Reads the next key as a marker, and returns whether Redis has it.
local function is_marked(ttl)
  local marker = next_key(ttl)
  if not marker or (new_markers and new_markers[marker]) then
    return false
  elseif redis.call("EXISTS", marker) == 1 then
    return true
  end
  new_markers = new_markers or {}
  new_markers[marker] = ttl
  return false
end

-- Reads the next charge. Returns its wait, and the functions that record it and its share.
local function decide(replay)
  local algorithm, cost, param1, param2, after = unpack_charge(packed, offset)
  local has_replay_key, has_share, once_ttl, payer, free_repeats
  has_replay_key, has_share, once_ttl, payer, free_repeats, offset =
    struct.unpack(">ddddd", packed, after)
  local key, replay_key, share_key = next_key(1), next_key(has_replay_key), next_key(has_share)
  key = replay and replay_key or key
  if is_marked(once_ttl) then
    return 0
  end
  local wait, record, is_free =
    algorithm.decide(key, now, cost, param1, param2, free_repeats > 0 and payer, free_repeats)
  if is_free or not (wait and share_key) then
    return wait or -1, record
  end
  local share_wait, record_share = algorithm.decide_share(key, share_key, now, cost, param1, param2)
  return share_wait and math.max(wait, share_wait) or -2, record, record_share
end

local function commit(start, charges)
  for i = 1, charges do
    if recorders[i] then
      reply[start + 2 * i] = recorders[i]()
    end
    if share_recorders[i] then
      share_recorders[i]()
    end
  end
  if new_markers then
    for marker, ttl in pairs(new_markers) do
      redis.call("SET", marker, "1", "PX", string.format("%d", ttl))
    end
  end
end

while offset <= #packed do
  local may_commit, marker_ttl, charges
  may_commit, marker_ttl, charges, offset = struct.unpack(">ddd", packed, offset)
  new_markers = nil
  local granted, replay = may_commit == 1, is_marked(marker_ttl)

  local start = #reply + 1
  reply[start] = replay and 1 or 0
  for i = 1, charges do
    local wait
    wait, recorders[i], share_recorders[i] = decide(replay)
    reply[start + 2 * i - 1] = wait
    reply[start + 2 * i] = 0
    granted = granted and wait == 0
  end
  if granted then
    commit(start, charges)
  end
end
return reply
