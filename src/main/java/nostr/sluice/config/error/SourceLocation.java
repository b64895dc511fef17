package nostr.sluice.config.error;

/** Where a value was written: a line of a file, or with line 0 a whole file, flag or variable. */
public record SourceLocation(String source, int line) {
  @Override
  public String toString() {
    return line == 0 ? source : source + ":" + line;
  }
}
