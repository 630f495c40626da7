package org.sidestep.engine.model;

/** What becomes of a packet's b-flag when it leaves by a backup entry. */
public enum BackupType {
  /** The flag is set: the next node uses its backup entry too. */
  BACKUP,
  /** The flag is cleared: the next node uses its primary entry. */
  SWITCH
}
