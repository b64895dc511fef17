-- Says what is left of one counter, and charges nothing.
-- KEYS     the counter; then a sender's share of it, if the answer is for that sender
-- ARGV     the time in ms, or "" for Redis's own; then a packed charge that costs the whole burst
-- Returns  the highest cost that fits now; and 0 or the ms until a cost of 1 does; or BADKEY

local algorithm, burst, param1, param2 = require("unpack_charge")(ARGV[2], 1)
local now = require("clock")(ARGV[1])

local bad_key

local function wait(cost)
  local millis = algorithm.decide(KEYS[1], now, cost, param1, param2)
  if not millis then
    bad_key = KEYS[1]
  elseif KEYS[2] then
    local for_share = algorithm.decide_share(KEYS[1], KEYS[2], now, cost, param1, param2)
    bad_key = bad_key or (not for_share and KEYS[2])
    return for_share and math.max(millis, for_share)
  end
  return millis
end

local fits, too_much = 0, burst + 1
while too_much - fits > 1 do
  local cost = math.floor((fits + too_much) / 2)
  if wait(cost) == 0 then
    fits = cost
  else
    too_much = cost
  end
end
local reply = { fits, wait(1) }
return bad_key and require("read_if_valid").bad_key(bad_key) or reply
