package nostr.sluice.store.memory;

import java.util.function.Function;
import java.util.function.LongSupplier;
import nostr.sluice.limit.ChargeRequest;
import nostr.sluice.limit.ChargeResult;
import nostr.sluice.store.StoreModelContract;

class MemoryStorePropertyTest extends StoreModelContract {
  @Override
  protected Function<ChargeRequest, ChargeResult> emptyStore(LongSupplier clock) {
    var store = new MemoryStore(clock, 1 << 20);
    return chargeRequest -> store.spend(chargeRequest).result();
  }
}
