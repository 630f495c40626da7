package org.sidestep.planner.solve;

import com.google.ortools.Loader;
import com.google.ortools.init.OrToolsVersion;
import org.sidestep.engine.model.InvalidInputException;

/** Loads the native part of OR-Tools. */
final class Natives {
  private Natives() {}

  /** Refuses to go on without it, and names what is then not to be had. */
  static void require(String purpose) {
    try {
      Loader.loadNativeLibraries();
      // The loader keeps quiet about some failures.
      OrToolsVersion.getMajorNumber();
    } catch (RuntimeException | LinkageError e) {
      throw new InvalidInputException(
          String.format(
              "%s needs the native code of OR-Tools, which did not load on %s %s. It exists for"
                  + " Linux with glibc and for macOS, on x86-64 and ARM64, and is unpacked into %s,"
                  + " which must be writable and allow execution. The schemes sbr and balanced need"
                  + " none",
              purpose,
              System.getProperty("os.name"),
              System.getProperty("os.arch"),
              System.getProperty("java.io.tmpdir")),
          e);
    }
  }
}
