package nostr.sluice.queue;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** The accounts that have readers, and the last few that had. A reconnect thus clears no debt. */
final class Accounts {
  private static final int MAX_CLOSED = 1_024;

  private final Map<Account.Key, Account> open = new HashMap<>();
  private final Map<Account.Key, Account> closed = new LinkedHashMap<>();

  Account join(Account.Key key) {
    Account remembered = closed.remove(key);
    Account account =
        open.computeIfAbsent(key, absent -> remembered == null ? new Account(key) : remembered);
    account.readers++;
    return account;
  }

  void leave(Account account) {
    if (--account.readers == 0) {
      open.remove(account.key);
      closed.put(account.key, account);
      if (closed.size() > MAX_CLOSED) {
        closed.remove(closed.keySet().iterator().next());
      }
    }
  }
}
