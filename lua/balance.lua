-- Says what is left of one counter, and charges nothing.
-- KEYS     the counter
-- ARGV     the time in ms, or "" for Redis's own; then a packed charge that costs the whole burst
-- Returns  the highest cost that fits now; and 0 or the ms until a cost of 1 does; or BADKEY

local algorithm, burst, param1, param2 = require("unpack_charge")(ARGV[2], 1)
local now = require("clock")(ARGV[1])

local is_bad_key = false

local function wait(cost)
  local millis = algorithm.decide(KEYS[1], now, cost, param1, param2)
  is_bad_key = is_bad_key or not millis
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
return is_bad_key and require("read_if_valid").bad_key(KEYS[1]) or reply
