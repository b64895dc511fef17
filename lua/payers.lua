-- The latest payers of a counter; see Payer.java. They follow the score in the key, the latest
-- first, each as two packed doubles: its id, and its free repeats. None has 0 left.

local REMEMBERED, BYTES = 16, 16

-- Returns the payers after one of this payer's free repeats, or nil if it has none.
local function after_repeat(payers, id)
  for offset = 1, #payers, BYTES do
    local listed, left = struct.unpack("<dd", payers, offset)
    if listed == id then
      local entry = left > 1 and struct.pack("<dd", id, left - 1) or ""
      return payers:sub(1, offset - 1) .. entry .. payers:sub(offset + BYTES)
    end
  end
  return nil
end

local function after_payment(payers, id, free_repeats)
  return struct.pack("<dd", id, free_repeats) .. payers:sub(1, (REMEMBERED - 1) * BYTES)
end

return { after_repeat = after_repeat, after_payment = after_payment }
