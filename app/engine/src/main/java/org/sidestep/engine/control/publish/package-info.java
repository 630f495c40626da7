/** Stage 5: sums up each round for other threads. */
package org.sidestep.engine.control.publish;
