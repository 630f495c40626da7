package org.sidestep.cli;

/** The exit statuses. */
final class Exit {
  static final int DONE = 0;

  /** The answer is no: a violation, an undelivered packet or a missed target. */
  static final int NO = 1;

  /** Bad input, or no controller. */
  static final int BAD_INPUT = 2;

  /** A fault in Sidestep itself. */
  static final int INTERNAL_ERROR = 70;

  /** The reader of the output has left; a shell reports the same for SIGPIPE. */
  static final int BROKEN_PIPE = 141;

  private Exit() {}

  static int of(boolean yes) {
    return yes ? DONE : NO;
  }
}
