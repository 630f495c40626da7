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
import java.util.ArrayList;
import java.util.Base64;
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
import org.onosproject.store.service.StorageService;
import org.onosproject.store.service.Versioned;
import org.sidestep.engine.store.Records;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UncertainWriteException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the records in one of ONOS's consistent maps, which outlives the app and ONOS's process.
 *
 * <p>An entry is limited in size, so a write puts the whole document in new pieces, and then
 * changes the {@link Head}, which names the pieces. That fails once a later term has begun.
 *
 * <p>A swap that has timed out may have been made, or may be made later. So it is fenced: the same
 * head is swapped for one that names a new copy of the old records. Only one of the two can
 * succeed.
 */
final class ReplicatedStore implements Store {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicatedStore.class);
  private static final String NAME = "sidestep-state";
  private static final Set<String> NO_PIECES = Set.of(Head.KEY, AllowExtraneousRules.BORROWED);
  private static final String DEPOSED = "another ONOS node has taken over";
  private static final int PIECE = 256 << 10;

  private final Supplier<ConsistentMap<String, String>> map;
  private final long term;
  private @Nullable Map<String, String> records;

  /** The head that a swap of unknown outcome may still replace. */
  private @Nullable Head unfenced;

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
      records = read(fence().pieces());
      return records;
    } catch (RuntimeException e) {
      throw new IOException("cannot read ONOS's store: " + e, e);
    } catch (IOException e) {
      throw new IOException("ONOS's map " + NAME + " " + e.getMessage(), e);
    }
  }

  @Override
  public void write(Map<String, String> put, Set<String> remove) throws IOException {
    Map<String, String> next = Records.after(records == null ? load() : records, put, remove);
    Set<String> outdated;
    Head head;
    List<String> pieces;
    try {
      // What is there now and is not named after the swap can never be named again.
      outdated = Sets.difference(ImmutableSet.copyOf(map.get().keySet()), NO_PIECES);
      head = Head.of(map.get());
      if (head.term() != term) {
        throw new IOException(DEPOSED);
      }
      pieces = putPieces(next);
    } catch (RuntimeException e) {
      throw new IOException("cannot write to ONOS's store: " + e, e);
    }
    commit(head, pieces);
    records = next;
    try {
      outdated.forEach(map.get()::remove);
    } catch (RuntimeException e) {
      LOG.debug("Old pieces stay until the next write", e);
    }
  }

  /** Makes the head name these pieces, and fails as {@link #write} does. */
  private void commit(Head before, List<String> pieces) throws IOException {
    try {
      if (before.swap(map.get(), term, pieces)) {
        return;
      }
    } catch (RuntimeException e) {
      LOG.debug("The head may or may not have been swapped", e);
    }
    // Even a refusal proves nothing, as ONOS sends a call again whose answer it has lost.
    records = null;
    unfenced = before;
    Head after;
    try {
      after = fence();
    } catch (RuntimeException | IOException e) {
      throw new UncertainWriteException("ONOS's store does not answer: " + e, e);
    }
    if (after.pieces().equals(pieces)) {
      return;
    } else if (after.term() == term) {
      throw new IOException("ONOS's store did not take it in time");
    } else if (after.pieces().equals(before.pieces())) {
      throw new IOException(DEPOSED);
    }
    // The successor has written, and may have begun from either.
    throw new UncertainWriteException(DEPOSED);
  }

  /** Returns the head, once no swap from this store can change it any more. */
  private Head fence() throws IOException {
    Head head = Head.latest(map.get());
    if (unfenced != null && head.isSameAs(unfenced)) {
      head.swap(map.get(), term, putPieces(read(head.pieces())));
      head = Head.latest(map.get());
    }
    unfenced = null;
    return head;
  }

  /** Returns their names. */
  private List<String> putPieces(Map<String, String> content) throws IOException {
    List<String> names = new ArrayList<>();
    for (String piece : Splitter.fixedLength(PIECE).split(pack(Records.encode(content)))) {
      String name = UUID.randomUUID().toString();
      map.get().put(name, piece);
      names.add(name);
    }
    return names;
  }

  private Map<String, String> read(List<String> names) throws IOException {
    if (names.isEmpty()) {
      return Map.of();
    }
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
