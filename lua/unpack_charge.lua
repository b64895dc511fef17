-- Reads the charge that starts at an offset in a packed argument; see PackedArguments.java.
-- Returns the algorithm, the cost, the algorithm's two parameters, and the next offset.

local algorithms = {
  ewma = require("ewma"),
  sliding_window = require("sliding_window"),
}

return function(packed, offset)
  local name, cost, param1, param2, after = struct.unpack(">sddd", packed, offset)
  return algorithms[name], cost, param1, param2, after
end
