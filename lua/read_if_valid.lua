-- Reads keys that may hold something which Sluice did not write. A script that raises an error
-- keeps what it has written so far, so each script checks what it reads before it writes.

-- Runs a command that only reads. Returns nil if its key is of another type.
local function read(...)
  local reply = redis.pcall(...)
  if type(reply) ~= "table" or not reply.err then
    return reply
  elseif reply.err:find("WRONGTYPE", 1, true) then
    return nil
  end
  -- Any other error is raised, in Redis's own words.
  return redis.call(...)
end

-- Returns the value as a number if it can be a time or a serial number, else nil.
local function integer(value)
  local number = tonumber(value)
  return number and number >= 0 and number < 2 ^ 53 and number % 1 == 0 and number or nil
end

-- Returns the highest score in a sorted set of times or serial numbers, 0 if the set is empty, or
-- nil if the key holds anything else.
local function last_score(key)
  local last = read("ZRANGE", key, -1, -1, "WITHSCORES")
  return last and integer(last[2] or 0)
end

-- The error that fails one call and starts no outage. RedisException.java reads it.
local function bad_key(key)
  return redis.error_reply("BADKEY " .. key)
end

return { read = read, integer = integer, last_score = last_score, bad_key = bad_key }
