/**
 * Distributed Explicit Partial Rerouting: takes LSPs round a congested link on short partial paths,
 * and brings them back. The controller and the packet simulator run the same decisions.
 */
package org.sidestep.engine.depr;
