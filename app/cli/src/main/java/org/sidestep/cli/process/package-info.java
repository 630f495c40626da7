/** Runs the project's scripts. */
package org.sidestep.cli.process;
