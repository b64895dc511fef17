package nostr.sluice.proxy.wire;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.security.SecureRandom;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Compresses messages to clients, and an event that goes to many of them only once. Its copies
 * differ in their subscription id, so that is sent uncompressed before the shared bytes. Any thread
 * may use it.
 */
final class MessageCompressor {
  /** A live event is delivered within milliseconds, so a few hundred events are enough. */
  private static final int MAX_CACHED_BYTES = 512 * 1024;

  private static final int BYTES_PER_ENTRY = 150;

  /** Room for a verb, and a subscription id of NIP-01's 64 characters. */
  private static final int MAX_START_BYTES = 80;

  /** Seeded, so that no client can choose events that collide. */
  private static final Hasher64 HASHER = Hashing.komihash5_0(new SecureRandom().nextLong());

  private static final Cache<SharedPart, byte[]> COMPRESSED =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_CACHED_BYTES)
          .<SharedPart, byte[]>weigher(
              (part, compressed) -> BYTES_PER_ENTRY + part.message.length + compressed.length)
          .build();

  private MessageCompressor() {}

  static byte[] compress(byte[] message) {
    int start = startOfObject(message);
    if (start == 0) {
      return PerMessageDeflate.compress(message, 0);
    }
    byte[] shared =
        COMPRESSED.get(
            new SharedPart(message, start), first -> PerMessageDeflate.compress(message, start));
    return PerMessageDeflate.withStoredStart(message, start, shared);
  }

  /** 0 if there is none. A brace in a subscription id misleads it, which costs only the sharing. */
  private static int startOfObject(byte[] message) {
    for (int i = 0; i < Math.min(message.length, MAX_START_BYTES); i++) {
      if (message[i] == '{') {
        return i;
      }
    }
    return 0;
  }

  /** A message from some index to its end. */
  private static final class SharedPart {
    private final byte[] message;
    private final int from;
    private final int hash;

    SharedPart(byte[] message, int from) {
      this.message = message;
      this.from = from;
      hash = HASHER.hashBytesToInt(message, from, message.length - from);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof SharedPart part
          && Arrays.equals(
              message, from, message.length, part.message, part.from, part.message.length);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
