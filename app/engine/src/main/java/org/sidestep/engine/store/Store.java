package org.sidestep.engine.store;

import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Where a host keeps what the operator has asked for: one text per key, which it need not
 * understand. The engine calls it from one thread that may block.
 */
public interface Store {
  /**
   * All records. What cannot be read is an error, and is left as it is. Once it has returned, no
   * earlier write can still be made.
   */
  Map<String, String> load() throws IOException;

  /**
   * Makes all of these changes or none, and returns once they would survive a crash.
   *
   * @throws UncertainWriteException if it cannot tell which
   * @throws IOException otherwise only if none was made, and none ever will be
   */
  void write(Map<String, String> put, Set<String> remove) throws IOException;

  /** Whether the records outlive the process. */
  default boolean isDurable() {
    return true;
  }

  /** Keeps the records only in memory. */
  static Store inMemory() {
    Map<String, String> records = new ConcurrentHashMap<>();
    return new Store() {
      @Override
      public Map<String, String> load() {
        return ImmutableMap.copyOf(records);
      }

      @Override
      public void write(Map<String, String> put, Set<String> remove) {
        records.keySet().removeAll(remove);
        records.putAll(put);
      }

      @Override
      public boolean isDurable() {
        return false;
      }
    };
  }
}
