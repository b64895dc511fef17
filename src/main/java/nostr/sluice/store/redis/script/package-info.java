/** Loads and runs the Lua scripts, and encodes their arguments. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.redis.script;
