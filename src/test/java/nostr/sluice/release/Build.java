package nostr.sluice.release;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import nostr.sluice.app.TestCommand;
import nostr.sluice.testing.RunningSluice;
import nostr.sluice.testing.TestSluice;

/** A Sluice to observe: a release while it is recorded, or the current code in a test. */
interface Build {
  Build CURRENT =
      new Build() {
        @Override
        public TestCommand run(Map<String, String> environment, String... args) {
          return TestCommand.run(environment, args);
        }

        @Override
        public List<String> serve(String config, Visit visit) {
          try (TestSluice sluice = TestSluice.onRealClock(config)) {
            return visit.observe(sluice);
          }
        }
      };

  /** Runs a command to its end. */
  TestCommand run(Map<String, String> environment, String... args) throws IOException;

  /** Runs the proxy on free ports for the length of the visit, and returns what that observed. */
  List<String> serve(String config, Visit visit) throws IOException;

  /** Uses a running Sluice, and returns one line for each thing that it saw. */
  interface Visit {
    List<String> observe(RunningSluice sluice);
  }
}
