package nostr.sluice.plugin;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import nostr.sluice.config.PluginSettings;
import nostr.sluice.net.IpAddress;
import nostr.sluice.nostr.Signer;
import nostr.sluice.policy.client.Client;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether a plugin that has failed still works, by sending a new process a note that Sluice
 * signs. If clients' events decided that, a client could trigger {@code on_failure}.
 */
final class PluginRestartCheck {
  private static final String CONTENT = "Sluice checks that its plugin answers.";

  /** An address reserved for examples. A plugin may accept a loopback source without any work. */
  private static final IpAddress SOURCE = IpAddress.parse("192.0.2.1").orElseThrow();

  private volatile @Nullable PluginRequest sample;

  /** Keeps a real event for a second try, since a plugin may fail on any unknown author. */
  void keepAsSample(PluginRequest request) {
    sample = request;
  }

  /** Returns a process that has had no client's event. Throws if the plugin gives no answer. */
  PluginProcess startHealthyProcess(PluginSettings settings)
      throws IOException, InterruptedException {
    // Both tries share the time for starting, so a silent plugin is not waited for twice.
    long readyBy = PluginProcess.startupDeadline();
    try {
      return startAndAsk(settings, readyBy, testRequest());
    } catch (IOException first) {
      PluginRequest real = sample;
      if (real == null || PluginRefusals.ifTooLarge(real, settings).isPresent()) {
        return startAndAsk(settings, readyBy, testRequest());
      }
      // The real event may have broken the process, so the next event gets a new one.
      startAndAsk(settings, readyBy, real).close();
      return PluginProcess.start(settings, PluginProcess.startupDeadline());
    }
  }

  private static PluginProcess startAndAsk(
      PluginSettings settings, long readyBy, PluginRequest request)
      throws IOException, InterruptedException {
    PluginProcess process = PluginProcess.start(settings, readyBy);
    try {
      process.ask(request);
      return process;
    } catch (IOException | InterruptedException e) {
      process.close();
      throw e;
    }
  }

  private static PluginRequest testRequest() {
    return new PluginRequest(
        new Client(SOURCE, 128), Signer.random().sign(1, Instant.now(), List.of(), CONTENT));
  }
}
