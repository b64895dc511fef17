-- Reads the charge that starts at a position in a packed argument. Packed.java writes it.
-- Returns the algorithm, the cost, the algorithm's two parameters, and the next position.

local algorithms = {
  ewma = require("ewma"),
  sliding_window = require("sliding_window"),
}

return function(packed, at)
  local name, cost, first, second, after = struct.unpack(">sddd", packed, at)
  return algorithms[name], cost, first, second, after
end
