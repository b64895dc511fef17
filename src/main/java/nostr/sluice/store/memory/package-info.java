/** Counters in this process's memory: the default store, and the fallback when Redis fails. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.store.memory;
