/**
 * Stage 2: decides which routing, detours and LSPs are wanted, and stores what the operator asks.
 */
package org.sidestep.engine.control.decide;
