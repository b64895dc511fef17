package nostr.sluice.store.redis.spend;

import nostr.sluice.limit.ChargeResult;

/**
 * The result of a charge request, and where it came from.
 *
 * @param byRedis false if it rests on the fallback, and so says nothing about what Redis holds
 */
public record Decision(ChargeResult result, boolean byRedis) {}
