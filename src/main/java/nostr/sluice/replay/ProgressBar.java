package nostr.sluice.replay;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import nostr.sluice.replay.input.Progress;

/** One line on a terminal that is drawn again ten times a second, and wiped at the end. */
public final class ProgressBar implements Progress {
  private static final int WIDTH = 30;
  private static final long REDRAW_MILLIS = 100;
  private static final int FILE_TYPE_BITS = 0xf000;
  private static final int CHARACTER_DEVICE = 0x2000;

  private final PrintWriter terminal;
  private final InstantSource clock;
  private long nextDraw;
  private int drawnChars;

  public ProgressBar(PrintWriter terminal, InstantSource clock) {
    this.terminal = terminal;
    this.clock = clock;
  }

  /**
   * Java's console tells only of standard input and output together. So this asks whether standard
   * error is a character device, as a terminal is, and a file or a pipe is not.
   */
  public static boolean standardErrorIsTerminal() {
    try {
      int mode = (Integer) Files.getAttribute(Path.of("/dev/fd/2"), "unix:mode");
      return (mode & FILE_TYPE_BITS) == CHARACTER_DEVICE;
    } catch (IOException | UnsupportedOperationException notUnix) {
      return false;
    }
  }

  @Override
  public void update(String step, long done, long total) {
    long now = clock.millis();
    if (now >= nextDraw) {
      nextDraw = now + REDRAW_MILLIS;
      draw(step + " " + (total == 0 ? (done >> 20) + " MiB" : bar(Math.min(done, total), total)));
    }
  }

  @Override
  public void end() {
    draw("");
  }

  private static String bar(long done, long total) {
    int full = (int) (WIDTH * done / total);
    return "[" + "#".repeat(full) + "-".repeat(WIDTH - full) + "] " + 100 * done / total + "%";
  }

  private void draw(String line) {
    terminal.print(line + " ".repeat(Math.max(0, drawnChars - line.length())) + "\r");
    terminal.flush();
    drawnChars = line.length();
  }
}
