package nostr.sluice.testing;

import java.time.Duration;
import org.awaitility.Awaitility;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;

/**
 * Sets how every {@code await()} polls. It looks at once, and then less and less often, so a short
 * wait ends early and a long one takes little CPU. JUnit finds this class as a service.
 */
public final class AwaitDefaults implements LauncherSessionListener {
  private static final long LONGEST_INTERVAL_MILLIS = 100;

  @Override
  public void launcherSessionOpened(LauncherSession session) {
    Awaitility.setDefaultTimeout(TestSocket.TIMEOUT);
    Awaitility.setDefaultPollDelay(Duration.ZERO);
    Awaitility.setDefaultPollInterval(
        (polls, previous) ->
            Duration.ofMillis(Math.min((long) polls * polls, LONGEST_INTERVAL_MILLIS)));
  }
}
