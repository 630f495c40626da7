/**
 * Runs packets through flows and groups as a switch would, knowing nothing of how they were made.
 */
package org.sidestep.engine.verify;
