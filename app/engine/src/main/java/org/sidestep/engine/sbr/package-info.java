/** Single Backup-table Rerouting: shortest-path trees with one backup entry beside each primary. */
package org.sidestep.engine.sbr;
