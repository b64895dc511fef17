/** What Sluice adds to a NIP-11 document, and the query limits that it reads from one. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.info;
