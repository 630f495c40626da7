package org.sidestep.embedded;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.sidestep.engine.control.Failures;
import org.sidestep.engine.model.InvalidInputException;
import org.sidestep.engine.store.Records;
import org.sidestep.engine.store.Store;
import org.sidestep.engine.store.UncertainWriteException;

/** Keeps the records in one file of a directory, which it holds locked until it is closed. */
public final class FileStore implements Store, AutoCloseable {
  /** Closing any channel on a file would give up this process's lock, so none is opened twice. */
  private static final Set<Path> LOCKED = ConcurrentHashMap.newKeySet();

  private final Path directory;
  private final Path file;
  private final Path draft;
  private final FileChannel lock;
  private final Flush flush;
  private Map<String, String> records = Map.of();

  /** Whether the disk may hold a change that is not in {@link #records}. */
  private boolean uncertain;

  private FileStore(Path directory, Flush flush) throws IOException {
    this.directory = directory;
    this.flush = flush;
    file = directory.resolve("state.json");
    draft = directory.resolve("state.json.new");
    lock = FileChannel.open(directory.resolve("lock"), CREATE, WRITE);
  }

  /**
   * Creates the directory if need be, and reads it.
   *
   * @throws InvalidInputException if it is in use, cannot be written, or holds damaged state
   */
  public static FileStore open(Path directory) {
    return open(directory, FileStore::sync);
  }

  static FileStore open(Path directory, Flush flush) {
    try {
      if (!Files.isDirectory(directory)) {
        create(directory.toAbsolutePath());
      }
      return lockAndRead(directory.toRealPath(), flush);
    } catch (IOException e) {
      throw new InvalidInputException(describe(e), e);
    }
  }

  private static void create(Path directory) throws IOException {
    Path parent = directory.getParent();
    if (parent == null || Files.exists(directory, LinkOption.NOFOLLOW_LINKS)) {
      throw new IOException(directory + " is not a directory");
    } else if (!Files.isDirectory(parent)) {
      create(parent);
    }
    Files.createDirectories(directory);
    sync(parent);
  }

  private static FileStore lockAndRead(Path directory, Flush flush) throws IOException {
    IOException inUse = new IOException("another controller is using " + directory);
    if (!LOCKED.add(directory)) {
      throw inUse;
    }
    FileStore store = null;
    try {
      store = new FileStore(directory, flush);
      if (store.lock.tryLock() == null) {
        throw inUse;
      }
      store.read();
      // Nothing is written here, so that a controller can start on a full disk.
      if (!Files.isWritable(directory)) {
        throw new AccessDeniedException(directory.toString());
      }
      // A change that a crash cut short was never acknowledged.
      Files.deleteIfExists(store.draft);
      return store;
    } catch (IOException e) {
      if (store != null) {
        store.lock.close();
      }
      LOCKED.remove(directory);
      throw e;
    }
  }

  private void read() throws IOException {
    if (Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    byte[] bytes = Files.readAllBytes(file);
    try {
      records = Records.decode(bytes);
    } catch (IOException e) {
      throw new IOException(
          file
              + " "
              + e.getMessage()
              + "; it is left as it is: restore it, or move it away to start without LSPs",
          e);
    }
  }

  @Override
  public synchronized Map<String, String> load() throws IOException {
    undoUncertainWrite();
    return ImmutableMap.copyOf(records);
  }

  @Override
  public synchronized void write(Map<String, String> put, Set<String> remove) throws IOException {
    if (!lock.isOpen()) {
      throw new IOException("the controller is stopping");
    }
    undoUncertainWrite();
    Map<String, String> next = Records.after(records, put, remove);
    try {
      replace(next);
    } catch (IOException e) {
      throw new IOException("cannot write " + file + ": " + describe(e), e);
    }
    try {
      flush.of(directory);
    } catch (IOException e) {
      String cause = "cannot flush " + directory + ": " + describe(e);
      uncertain = true;
      try {
        undoUncertainWrite();
      } catch (IOException again) {
        throw new UncertainWriteException(cause, again);
      }
      throw new IOException(cause, e);
    }
    records = next;
  }

  /** Only then is it sure that the change will not come back after a restart. */
  private void undoUncertainWrite() throws IOException {
    if (uncertain) {
      replace(records);
      flush.of(directory);
      uncertain = false;
    }
  }

  private void replace(Map<String, String> content) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Records.encode(content));
    try {
      // A failure to write back is sure to be reported only on the channel that wrote.
      try (FileChannel channel = FileChannel.open(draft, CREATE, TRUNCATE_EXISTING, WRITE)) {
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
        channel.force(true);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      Files.deleteIfExists(draft);
      throw e;
    }
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }

  private static String describe(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return failure.getMessage() + ": permission denied";
    }
    return Failures.describe(failure)
        + (failure instanceof NoSuchFileException ? ": no such file or directory" : "");
  }

  @Override
  public synchronized void close() throws IOException {
    if (lock.isOpen()) {
      lock.close();
      LOCKED.remove(directory);
    }
  }

  /** Makes a directory's entries survive a crash. */
  @FunctionalInterface
  interface Flush {
    void of(Path directory) throws IOException;
  }
}
