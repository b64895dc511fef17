import fr.acinq.secp256k1.Secp256k1;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Scanner;
import java.util.stream.Stream;

/**
 * Verifies its arguments, each {@code sig,id,pubkey}. For each number on standard input, it does so
 * for that many nanoseconds of CPU, and prints the nanoseconds of one check.
 */
final class SignatureChecks {
  private SignatureChecks() {}

  public static void main(String[] args) {
    List<List<byte[]>> signed =
        Arrays.stream(args)
            .map(arg -> Stream.of(arg.split(",", -1)).map(HexFormat.of()::parseHex).toList())
            .toList();
    var threads = ManagementFactory.getThreadMXBean();
    for (var rounds = new Scanner(System.in); rounds.hasNextLong(); ) {
      long length = rounds.nextLong();
      long start = threads.getCurrentThreadCpuTime();
      long checks = 0;
      for (; threads.getCurrentThreadCpuTime() - start < length; checks += signed.size()) {
        for (List<byte[]> each : signed) {
          if (!Secp256k1.get().verifySchnorr(each.get(0), each.get(1), each.get(2))) {
            throw new IllegalStateException("a signature is wrong");
          }
        }
      }
      System.out.println((threads.getCurrentThreadCpuTime() - start) / checks);
    }
  }
}
