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
import java.util.List;
import java.util.Map;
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
 * changes the {@link Head}, which names the pieces. That fails once a later term has begun.
 */
final class ReplicatedStore implements Store {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicatedStore.class);
  private static final String NAME = "sidestep-state";
  private static final Set<String> NO_PIECES = Set.of(Head.KEY, Leniency.BORROWED);
  private static final int PIECE = 256 << 10;

  private final Supplier<ConsistentMap<String, String>> map;
  private final long term;
  private @Nullable Map<String, String> records;

  ReplicatedStore(Supplier<ConsistentMap<String, String>> map, long term) {
    this.map = map;
    this.term = term;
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
      List<String> pieces = Head.of(map.get()).pieces();
      records = pieces.isEmpty() ? Map.of() : read(pieces);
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
    Set<String> outdated;
    try {
      // What is there now and is not named after the swap can never be named again.
      outdated = Sets.difference(ImmutableSet.copyOf(map.get().keySet()), NO_PIECES);
      Head head = Head.of(map.get());
      if (head.term() != term) {
        throw deposed();
      }
      pieces.forEach(map.get()::put);
      if (!head.swap(map.get(), term, List.copyOf(pieces.keySet()))) {
        throw deposed();
      }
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

  private static IOException deposed() {
    return new IOException("another ONOS node has taken over");
  }

  private Map<String, String> read(List<String> names) throws IOException {
    StringBuilder packed = new StringBuilder();
    for (String name : names) {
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
