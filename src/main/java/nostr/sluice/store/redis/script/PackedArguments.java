package nostr.sluice.store.redis.script;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vertx.core.buffer.Buffer;
import nostr.sluice.limit.Ewma;
import nostr.sluice.limit.Limit;

/**
 * Many values in one argument of a script. Redis takes far longer over a further argument, or over
 * a number in text, than {@code struct.unpack} does over eight bytes.
 */
public final class PackedArguments {
  private final Buffer bytes = Buffer.buffer(256);

  /** Lua has no other kind of number. */
  public PackedArguments number(double value) {
    bytes.appendDouble(value);
    return this;
  }

  public PackedArguments flag(boolean set) {
    return number(set ? 1 : 0);
  }

  /** As {@code lua/unpack_charge.lua} reads it. */
  public PackedArguments charge(Limit limit, long cost) {
    bytes.appendBytes(limit.algorithm().getBytes(US_ASCII)).appendByte((byte) 0);
    number((double) cost);
    return limit instanceof Ewma ewma
        ? number(ewma.ceiling()).number(ewma.decay())
        : number((double) limit.rate().count()).number((double) limit.rate().period().toMillis());
  }

  public Buffer bytes() {
    return bytes;
  }
}
