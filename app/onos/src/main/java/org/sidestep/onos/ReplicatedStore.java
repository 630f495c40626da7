package org.sidestep.onos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.Serializer;
import org.onosproject.store.service.StorageException;
import org.onosproject.store.service.StorageService;
import org.onosproject.store.service.Versioned;
import org.sidestep.engine.store.Records;
import org.sidestep.engine.store.Store;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the records in one of ONOS's consistent maps, which outlives the app and ONOS's process.
 *
 * <p>An entry is limited in size, so a write puts the whole document in new pieces, and then
 * changes the one entry that names the pieces. That fails if another node has written since.
 */
final class ReplicatedStore implements Store {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicatedStore.class);
  private static final String NAME = "sidestep-state";
  private static final String HEAD = "head";
  private static final int PIECE = 256 << 10;

  private final Supplier<ConsistentMap<String, String>> map;
  private @Nullable Map<String, String> records;
  private @Nullable String head;

  /** The head of a write that ONOS may have carried out although it reported a failure. */
  private @Nullable String doubtful;

  ReplicatedStore(Supplier<ConsistentMap<String, String>> map) {
    this.map = map;
  }

  /** The map, which is opened at its first use because that blocks. */
  static Supplier<ConsistentMap<String, String>> mapIn(StorageService storage) {
    return Suppliers.memoize(
        () ->
            storage
                .<String, String>consistentMapBuilder()
                .withName(NAME)
                .withSerializer(new Utf8())
                .build());
  }

  @Override
  public Map<String, String> load() throws IOException {
    records = null;
    try {
      head = Versioned.valueOrNull(map.get().get(HEAD));
      records = head == null ? Map.of() : read(head);
      return records;
    } catch (StorageException e) {
      throw new IOException("cannot read ONOS's store: " + e, e);
    } catch (IOException e) {
      throw new IOException("ONOS's map " + NAME + " " + e.getMessage(), e);
    }
  }

  @Override
  public void write(Map<String, String> put, Set<String> remove) throws IOException {
    Map<String, String> next = Records.after(records == null ? load() : records, put, remove);
    Map<String, String> pieces = new LinkedHashMap<>();
    Splitter.fixedLength(PIECE)
        .split(pack(Records.encode(next)))
        .forEach(piece -> pieces.put(UUID.randomUUID().toString(), piece));
    String nextHead = String.join(" ", pieces.keySet());
    Set<String> outdated;
    try {
      // What is there now and is not named after the swap can never be named again.
      outdated = Sets.difference(ImmutableSet.copyOf(map.get().keySet()), Set.of(HEAD));
      pieces.forEach(map.get()::put);
      swap(nextHead);
    } catch (StorageException e) {
      throw new IOException("cannot write to ONOS's store: " + e, e);
    }
    records = next;
    try {
      outdated.forEach(map.get()::remove);
    } catch (StorageException e) {
      LOG.debug("Old pieces stay until the next write", e);
    }
  }

  private void swap(String next) throws IOException {
    String found = Versioned.valueOrNull(map.get().get(HEAD));
    boolean ours = Objects.equals(found, head) || (found != null && found.equals(doubtful));
    if (ours) {
      head = found;
      doubtful = next;
    }
    if (!ours
        || !(found == null
            ? map.get().putIfAbsent(HEAD, next) == null
            : map.get().replace(HEAD, found, next))) {
      throw new IOException("another ONOS node has changed the LSPs meanwhile");
    }
    head = next;
  }

  private Map<String, String> read(String names) throws IOException {
    StringBuilder packed = new StringBuilder();
    for (String name : Splitter.on(' ').split(names)) {
      packed.append(Versioned.valueOrElse(map.get().get(name), ""));
    }
    byte[] document;
    try (InputStream in =
        new GZIPInputStream(
            new ByteArrayInputStream(Base64.getDecoder().decode(packed.toString())))) {
      document = in.readAllBytes();
    } catch (IOException | IllegalArgumentException e) {
      throw new IOException("is damaged: its pieces do not fit together", e);
    }
    return Records.decode(document);
  }

  private static String pack(byte[] document) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(document);
    }
    return Base64.getEncoder().encodeToString(packed.toByteArray());
  }

  /** Keys and values are plain text, so that no class of the app is needed to read them. */
  private static final class Utf8 implements Serializer {
    @Override
    public <T> byte[] encode(T text) {
      return text.toString().getBytes(UTF_8);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // ONOS's signature.
    public <T> T decode(byte[] bytes) {
      return (T) new String(bytes, UTF_8);
    }

    @Override
    public <T> T copy(T text) {
      return text;
    }
  }
}
