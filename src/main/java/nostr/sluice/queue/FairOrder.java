package nostr.sluice.queue;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Says whose read goes next: that of the account which has used the least relay time. The readers
 * of one account take turns. This is start-time fair queuing, with a little credit for an account
 * that has been quiet.
 */
final class FairOrder {
  /** Enough for a client's start-up, and too little to starve the others for long. */
  private static final long CREDIT = MILLISECONDS.toNanos(500);

  /** What an account may have to make up for, when it begins to wait again. */
  private static final long MAX_DEBT = SECONDS.toNanos(10);

  /** No read is free, or reads that get no answer would always go first. */
  private static final long MIN_CHARGE = MILLISECONDS.toNanos(1);

  private final NavigableSet<Account> waiting =
      new TreeSet<>(
          Comparator.<Account, Boolean>comparing(account -> !account.key.first())
              .thenComparingLong(account -> account.used)
              .thenComparingLong(account -> account.arrival));

  /**
   * The most that any account had used when it got a turn. The accounts that go first have a figure
   * of their own, at the index that {@link #rank} gives.
   */
  private final long[] virtualTime = new long[2];

  private long arrivals;
  private int depth;

  /** How many reads wait. */
  int depth() {
    return depth;
  }

  void setWaiting(Reader reader, int turns) {
    Account account = reader.account;
    depth += turns - reader.waiting;
    reader.waiting = turns;
    if (turns == 0) {
      if (account.waiting.remove(reader) && account.waiting.isEmpty()) {
        waiting.remove(account);
      }
    } else if (account.waiting.add(reader) && account.waiting.size() == 1) {
      long now = virtualTime[rank(account)] + account.prepaid;
      account.used = Math.max(now - CREDIT, Math.min(now + MAX_DEBT, account.used));
      account.arrival = ++arrivals;
      waiting.add(account);
    }
  }

  /** Some read must be waiting. Its account pays the usual time now, and the rest later. */
  Read next() {
    Account account = waiting.first();
    virtualTime[rank(account)] =
        Math.max(virtualTime[rank(account)], account.used - account.prepaid);
    var read = new Read(nextReader(account), 0);
    read.prepaid = Math.max(0, account.usualTimeOr(0) - MIN_CHARGE);
    account.prepaid += read.prepaid;
    add(account, MIN_CHARGE + read.prepaid);
    return read;
  }

  /** Takes one turn off the reader that is next within this account. */
  Reader nextReader(Account account) {
    Reader reader = account.waiting.iterator().next();
    setWaiting(reader, reader.waiting - 1);
    if (account.waiting.size() > 1 && account.waiting.remove(reader)) {
      account.waiting.add(reader);
    }
    return reader;
  }

  void charge(Read read, long time) {
    add(read.account(), Math.max(0, time - MIN_CHARGE) - read.prepaid);
    read.account().prepaid -= read.prepaid;
    read.prepaid = 0;
  }

  private static int rank(Account account) {
    return account.key.first() ? 1 : 0;
  }

  private void add(Account account, long time) {
    boolean sorted = !account.waiting.isEmpty() && waiting.remove(account);
    account.used += time;
    if (sorted) {
      waiting.add(account);
    }
  }
}
