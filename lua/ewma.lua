-- A score that grows by each hit's cost and decays exponentially. Ewma.java has the reasoning.
-- The key holds two packed doubles: the score, and the time in ms at which it was true. Its payers
-- may follow.
-- Its two parameters are the ceiling, and the decay per ms.

local checked = require("read_if_valid")
local payer_list = require("payers")

local MIN_SCORE = 0.05
local RESERVE = 3

-- Returns the score, its time and its payers, or nil if the key holds anything else.
local function read(key, now)
  local value = checked.read("GET", key)
  if value == false then
    return 0, now, ""
  elseif value and #value >= 16 and #value % 16 == 0 then
    local score, updated_at = struct.unpack("<dd", value)
    if score >= 0 and score < 2 ^ 53 and checked.integer(updated_at) then
      return score, updated_at, value:sub(17)
    end
  end
  return nil
end

local function decayed(score, decay, elapsed)
  local left = score * math.exp(-decay * elapsed)
  return left < MIN_SCORE and 0 or left
end

-- Adds a hit to the score that was read, and returns the hit's time.
local function add(key, now, score, updated_at, cost, decay, payers)
  local latest = math.max(now, updated_at)
  local new_score = cost + decayed(score, decay, latest - updated_at)
  local ttl = latest - now + math.ceil(math.log(new_score / MIN_SCORE) / decay)
  local value = struct.pack("<dd", new_score, latest) .. payers
  redis.call("SET", key, value, "PX", string.format("%d", ttl))
  return latest
end

-- Returns the ms to wait; if that is 0, also a function that records the hit and returns its time.
-- For a payer's free repeat it returns true as well. Returns nil for a bad key.
local function decide(key, now, cost, ceiling, decay, payer, free_repeats)
  local score, updated_at, payers = read(key, now)
  if not score then
    return nil
  end
  local rest = payer and payer_list.after_repeat(payers, payer)
  if rest then
    return 0, function()
      redis.call("SET", key, struct.pack("<dd", score, updated_at) .. rest, "KEEPTTL")
      return updated_at
    end, true
  end

  if score + cost > ceiling then
    local ready_at = updated_at + math.ceil(math.log(score / (ceiling - cost)) / decay)
    if ready_at > math.max(now, updated_at) then
      return ready_at - now
    end
  end

  return 0, function()
    local new_payers = payer and payer_list.after_payment(payers, payer, free_repeats) or ""
    return add(key, now, score, updated_at, cost, decay, new_payers)
  end
end

-- Returns the ms until a sender's share of the key allows the hit, and a function that records the
-- hit in that share. Returns nil if the share is a bad key.
local function decide_share(key, share_key, now, cost, ceiling, decay)
  local own_score, own_at = read(share_key, now)
  if not own_score then
    return nil
  end
  local function record()
    add(share_key, now, own_score, own_at, cost, decay, "")
  end
  local score, updated_at = read(key, now)
  local total = decayed(score, decay, math.max(now - updated_at, 0))
  local own = decayed(own_score, decay, math.max(now - own_at, 0))
  if own <= MIN_SCORE or total == 0 then
    return 0, record
  end
  local reserve = RESERVE * math.sqrt(cost * own)
  local room = ceiling - cost + RESERVE * math.sqrt(cost * MIN_SCORE)
  local root = 2 * room / (reserve + math.sqrt(reserve * reserve + 4 * total * room))
  return root >= 1 and 0 or math.ceil(math.log(1 / (root * root)) / decay), record
end

-- Takes out what is left of a hit, and leaves later hits as they are. Returns false for a bad
-- key.
local function refund(key, charged_at, cost, _, decay)
  local score, updated_at = read(key, charged_at)
  if not score then
    return false
  end
  local rest = score - decayed(cost, decay, math.max(updated_at - charged_at, 0))
  if rest > 0 then
    redis.call("SET", key, struct.pack("<dd", rest, updated_at), "KEEPTTL")
  else
    redis.call("DEL", key)
  end
  return true
end

return { decide = decide, decide_share = decide_share, refund = refund }
