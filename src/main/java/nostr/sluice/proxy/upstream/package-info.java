/** Opens the connection to the relay for a request, and sets its headers and timeout. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.upstream;
