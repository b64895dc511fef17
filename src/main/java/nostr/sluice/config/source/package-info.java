/** The settings of groups that fill themselves, and the group that rules see. No sockets. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.source;
