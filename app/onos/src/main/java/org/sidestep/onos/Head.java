package org.sidestep.onos;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Longs;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.onosproject.store.service.ConsistentMap;
import org.onosproject.store.service.Versioned;

/**
 * The one entry of the map that says which term is current and which pieces hold the records. As
 * both change only by an atomic swap of it, no write of one term can succeed in a later one.
 */
final class Head {
  static final String KEY = "head";

  private static final String TERM = "term:";

  private final @Nullable String text;
  private final long term;
  private final ImmutableList<String> pieces;

  private Head(@Nullable String text) {
    this.text = text;
    List<String> words = Splitter.on(' ').splitToList(Objects.toString(text, TERM + 0));
    Long number =
        words.get(0).startsWith(TERM)
            ? Longs.tryParse(words.get(0).substring(TERM.length()))
            : null;
    term = number == null ? 0 : number;
    pieces = ImmutableList.copyOf(words.subList(number == null ? 0 : 1, words.size()));
  }

  static Head of(ConsistentMap<String, String> map) {
    return new Head(Versioned.valueOrNull(map.get(KEY)));
  }

  /**
   * The same, confirmed by a majority of the store's nodes. Any one of them may answer a plain
   * read, even one that is cut off from the rest, so this is a write that changes nothing.
   */
  static Head latest(ConsistentMap<String, String> map) {
    return new Head(
        Objects.toString(Versioned.valueOrNull(map.putIfAbsent(KEY, TERM + 0)), TERM + 0));
  }

  /** Zero until a leader has begun one. */
  long term() {
    return term;
  }

  /** None until something is written. */
  ImmutableList<String> pieces() {
    return pieces;
  }

  /** Whether both name the same term and the same pieces. */
  boolean isSameAs(Head other) {
    return term == other.term && pieces.equals(other.pieces);
  }

  /** Returns false, and changes nothing, if the entry is no longer this one. */
  boolean swap(ConsistentMap<String, String> map, long nextTerm, List<String> nextPieces) {
    StringBuilder next = new StringBuilder(TERM).append(nextTerm);
    nextPieces.forEach(piece -> next.append(' ').append(piece));
    return text == null
        ? map.putIfAbsent(KEY, next.toString()) == null
        : map.replace(KEY, text, next.toString());
  }
}
