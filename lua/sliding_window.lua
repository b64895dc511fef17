-- Never more than `count` units in any `period` ms. SlidingWindow.java has the reasoning.
-- The key is a sorted set. A member is a time in ms, and its score is the running total of all
-- units spent up to that time, so hits in one millisecond share a member and all count.
-- Its two parameters are the count, and the period in ms.

local checked = require("read_if_valid")

-- Returns the three oldest entries, or nil if a member among them is not a time.
local function read_oldest(key)
  local oldest = redis.call("ZRANGE", key, 0, 2, "WITHSCORES")
  for i = 1, #oldest, 2 do
    if not checked.integer(oldest[i]) then
      return nil
    end
  end
  return oldest
end

-- Entries that have left the window are merged into the member "0", which no period reaches back
-- to. Merging up to two for each one added clears any backlog, at a fixed cost per decision.
local function trim(key, oldest, window_start)
  for i = #oldest - 1, 1, -2 do
    if oldest[i] ~= "0" and tonumber(oldest[i]) <= window_start then
      redis.call("ZREMRANGEBYSCORE", key, 0, oldest[i + 1])
      redis.call("ZADD", key, oldest[i + 1], "0")
      return
    end
  end
end

-- Returns the ms to wait; if that is 0, also a function that records the hit and returns its time.
-- Returns nil for a bad key.
local function decide(key, now, cost, count, period)
  local newest = checked.read("ZRANGE", key, -1, -1, "WITHSCORES")
  local last_hit = newest and checked.integer(newest[1] or now)
  local spent = newest and tonumber(newest[2] or 0)
  if not (last_hit and spent >= 0 and spent < math.huge) then
    return nil
  end
  local latest = math.max(now, last_hit)
  local total = spent + cost

  if total > count then
    local must_expire = redis.call("ZRANGEBYSCORE", key, total - count, "+inf", "LIMIT", 0, 1)
    local hit = checked.integer(must_expire[1])
    if not hit then
      return nil
    elseif hit + period > latest then
      return hit + period - now
    end
  end

  local oldest = read_oldest(key)
  if not oldest then
    return nil
  end
  return 0, function()
    redis.call("ZADD", key, total, string.format("%d", latest))
    redis.call("PEXPIRE", key, latest - now + period)
    trim(key, oldest, latest - period)
    return latest
  end
end

-- Lowers the running total from the hit's millisecond on. That was a round trip or two ago, so
-- few entries follow it. Returns false for a bad key.
local function refund(key, charged_at, cost)
  local rank = checked.read("ZRANK", key, string.format("%d", charged_at))
  if not rank then
    return rank == false
  end
  local before = rank > 0 and redis.call("ZRANGE", key, rank - 1, rank - 1, "WITHSCORES")[2] or 0
  local since = redis.call("ZRANGE", key, rank, -1, "WITHSCORES")
  for i = 1, #since, 2 do
    local total = since[i + 1] - cost
    if total > tonumber(before) then
      redis.call("ZADD", key, total, since[i])
    else
      redis.call("ZREM", key, since[i])
    end
  end
  return true
end

return { decide = decide, refund = refund }
