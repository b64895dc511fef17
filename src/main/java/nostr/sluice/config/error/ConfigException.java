package nostr.sluice.config.error;

/** All that is wrong with a config, one problem a line. No line holds a secret. */
public final class ConfigException extends Exception {
  private static final long serialVersionUID = 1;

  public ConfigException(String problems) {
    super(problems);
  }
}
