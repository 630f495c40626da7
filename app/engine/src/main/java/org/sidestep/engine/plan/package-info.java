/** Saved plans: their format, and how their tables are laid over a network that may differ. */
package org.sidestep.engine.plan;
