/** The {@code sidestep} command: one class per subcommand, and the options that they share. */
package org.sidestep.cli;
