/**
 * The other applications of the controller that hosts the engine: which of their rules the edge
 * ports honour, and which Sidestep's rules hide.
 */
package org.sidestep.engine.apps;
