package nostr.sluice.app;

import nostr.sluice.config.load.ConfigReader;
import nostr.sluice.config.schema.ConfigSchema;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code sluice schema}. It reads no config. */
@Command(
    name = "schema",
    description = "Prints the JSON Schema of the config, for an editor to complete and check it.")
@SuppressWarnings("NullAway.Init") // picocli fills in the fields.
final class SchemaCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    spec.commandLine().getOut().append(ConfigSchema.of(ConfigReader.SECTION)).flush();
  }
}
