/** Compiles routing tables into each switch's flows and groups, and orders their updates. */
package org.sidestep.engine.pipeline;
