-- Undoes a request that spend.lua committed. Only with shards does one request take several calls.
-- KEYS     the counters that were charged; then the replay marker, if that call set it
-- ARGV     the time, which is not used; then packed into one argument: for each counter its
--          charge, and the time that spend.lua returned
-- Returns  1; or BADKEY, once the other counters have been refunded

local unpack_charge = require("unpack_charge")

local packed, offset = ARGV[2], 1
local reply = 1
for _, key in ipairs(KEYS) do
  if offset <= #packed then
    local algorithm, cost, param1, param2, after = unpack_charge(packed, offset)
    local charged_at
    charged_at, offset = struct.unpack(">d", packed, after)
    if not algorithm.refund(key, charged_at, cost, param1, param2) then
      reply = require("read_if_valid").bad_key(key)
    end
  else
    redis.call("DEL", key)
  end
end
return reply
