-- Fails unless this Redis would run the other scripts. A replica, a Redis that is full and an ACL
-- that lacks a command all still answer PING, so this calls every command that they call.
-- KEYS     a scratch key, which is gone again afterwards. Outside a cluster, also a second that is
--          never touched: it is in another hash slot, so a sharded Redis answers CROSSSLOT.
-- Returns  1

local key = KEYS[1]

redis.call("TIME")
redis.call("SET", key, 1, "PX", 1000)
redis.call("PEXPIRE", key, 1000)
redis.call("EXISTS", key)
redis.call("GET", key)
redis.call("DEL", key)

redis.call("ZRANGE", key, 0, 0)
redis.call("ZRANGEBYSCORE", key, 0, 0)
redis.call("ZRANK", key, 0)
redis.call("ZCARD", key)
redis.call("ZREMRANGEBYSCORE", key, 0, 0)
redis.call("ZREM", key, 0)
redis.call("ZADD", key, "XX", 0, 0)
return 1
