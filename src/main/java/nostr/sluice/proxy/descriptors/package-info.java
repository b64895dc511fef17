/** The bound on the file descriptors that connections take, on both ports. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.proxy.descriptors;
