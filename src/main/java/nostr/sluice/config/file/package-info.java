/** Opening the files that a config names, and bounding the memory that they take. */
@org.jspecify.annotations.NullMarked
package nostr.sluice.config.file;
